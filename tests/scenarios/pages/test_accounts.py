import re

import pytest
from django.template.loader import render_to_string
from django.test import Client

from scenarios.models import ApiToken, User
from tests.html_forms import submit, visitor, words
from tests.portal import PASSWORD

NEW = "a quite different phrase"


def test_signing_in_leads_back_to_the_page_that_was_asked_for(client, viewer):
    asked = client.get("/runs/")
    done = submit(client, asked.url, username="viewer", password=PASSWORD)
    assert done.redirect_chain == [("/runs/", 302)]


def test_a_part_of_a_page_asked_for_after_the_session_ended_loads_the_whole_sign_in_page(db):
    headers = {"HX-Request": "true", "Referer": "http://testserver/runs/1/"}
    answer = Client().get("/runs/1/progress/", headers=headers)
    assert answer.headers["HX-Redirect"] == "/login/?next=http%3A//testserver/runs/1/"


def test_too_many_wrong_passwords_show_the_lock_out_page(client, viewer, settings):
    for _ in range(settings.AXES_FAILURE_LIMIT):
        answer = submit(client, "/login/", username="viewer", password="wrong")
    assert "This account is locked" in words(answer)


def test_changing_a_password_keeps_this_session_and_ends_the_others(viewer):
    here, elsewhere = visitor(viewer), visitor(viewer)
    submit(here, "/account/password/", current=PASSWORD, password=NEW, again=NEW)
    assert User.objects.get(pk=viewer.pk).check_password(NEW)
    assert (here.get("/").status_code, elsewhere.get("/").status_code) == (200, 302)


@pytest.mark.parametrize(
    ("current", "password", "again", "said"),
    [
        ("wrong", NEW, NEW, "not your current password"),
        (PASSWORD, NEW, "other", "passwords differ"),
        (PASSWORD, "x1", "x1", "too short"),
    ],
)
def test_a_faulty_change_of_password_is_explained(viewer, current, password, again, said):
    typed = {"current": current, "password": password, "again": again}
    assert said in words(submit(visitor(viewer), "/account/password/", **typed))
    assert User.objects.get(pk=viewer.pk).check_password(PASSWORD)


def test_a_token_is_shown_once_and_only_its_owner_can_revoke_it(viewer, planner):
    client = visitor(viewer)
    secret = re.search(r"brp_\w{48}", submit(client, "/account/tokens/", name="Feed").text)[0]
    revoke = f"/account/tokens/{ApiToken.authenticate(secret).pk}/revoke/"
    assert secret not in client.get("/account/tokens/").text
    assert visitor(planner).post(revoke).status_code == 404
    client.post(revoke)
    assert ApiToken.authenticate(secret) is None


def test_an_admin_adds_an_officer_who_needs_a_company(admin, small_class):
    client, typed = visitor(admin), {"username": "lee", "roles": "officer", "password": NEW}
    assert "Choose the company" in words(submit(client, "/people/new/", **typed))
    submit(client, "/people/new/", company=3, **typed)
    added = User.objects.get(username="lee")
    assert (added.roles, added.company_id, added.is_active) == (["officer"], 3, True)
    assert added.check_password(NEW)


def test_an_admin_grants_the_confidential_permission_and_resets_a_password(admin, viewer):
    client = visitor(admin)
    submit(client, f"/people/{viewer.pk}/", confidential="on")
    submit(client, f"/people/{viewer.pk}/password/", password=NEW, again=NEW)
    viewer.refresh_from_db()
    assert (viewer.confidential, viewer.roles) == (True, ["viewer"])
    assert viewer.check_password(NEW)
    assert client.get("/people/").status_code == 200


def test_the_only_admin_cannot_give_up_the_role(admin):
    answer = submit(visitor(admin), f"/people/{admin.pk}/", roles="viewer")
    assert "This is the only admin" in words(answer)


def test_an_officer_starts_at_the_rosters_and_sees_no_other_section(officer):
    answer = visitor(officer).get("/", follow=True)
    assert answer.redirect_chain == [("/rosters/", 302)]
    assert "/scenarios/" not in answer.text


def test_error_pages_say_what_happened(viewer):
    assert "You may not manage users" in words(visitor(viewer).get("/people/"))
    assert "There is no such page" in words(visitor(viewer).get("/nowhere/"))
    assert "form has expired" in words(Client(enforce_csrf_checks=True).post("/login/"))


def test_the_page_for_a_server_fault_needs_neither_a_request_nor_the_database():
    assert "Something went wrong" in render_to_string("500.html")
