from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from scenarios.access import COMMAND
from scenarios.models import ApiToken, User
from scenarios.operations.users import save_user, set_password
from tests.api import Api
from tests.html_forms import submit, visitor, words
from tests.portal import acting

NEW = "a long new passphrase"


def with_token(secret):
    api = Api()
    api.client.defaults["HTTP_AUTHORIZATION"] = f"Token {secret}"
    return api


def switch_off_and_on(admin, user):
    for active in (False, True):
        save_user(acting(admin), user, {"is_active": active})


def switch_on_after_release_1(admin, user):
    User.objects.filter(pk=user.pk).update(is_active=False)
    save_user(acting(admin), user, {"is_active": True})


@pytest.mark.parametrize(
    "end",
    [
        switch_off_and_on,
        switch_on_after_release_1,
        lambda admin, user: set_password(acting(admin), user, NEW),
        lambda admin, user: save_user(acting(admin), user, {}, password=NEW),
        lambda admin, user: call_command("changepassword", user.username, stdout=StringIO()),
    ],
)
def test_old_sessions_and_tokens_end_for_good(admin, viewer, end, monkeypatch):
    monkeypatch.setattr("getpass.getpass", lambda prompt: NEW)
    session, api, others = visitor(viewer), Api(viewer), Api(admin)
    assert session.get("/classes/").status_code == 200

    end(admin, viewer)

    assert session.get("/classes/").status_code == 302
    api.get("me/", 401)
    others.get("me/")
    viewer.refresh_from_db()
    assert visitor(viewer).get("/classes/").status_code == 200
    Api(viewer).get("me/")


def test_ones_own_new_password_and_a_new_role_leave_ones_tokens_working(viewer):
    api = Api(viewer)
    set_password(acting(viewer), viewer, NEW)
    save_user(COMMAND, viewer, {"roles": ["planner"]})
    assert api.get("me/")["roles"] == ["planner"]


def test_a_token_expires_and_cannot_make_one_that_outlives_it(viewer):
    first, soon = Api(viewer), timezone.now() + timedelta(days=1)
    first.post("tokens/", {"expires_at": "2020-01-01T00:00Z"}, 400)
    made = first.post("tokens/", {"expires_at": soon.isoformat()}, 201)
    api = with_token(made["token"])
    assert api.post("tokens/", {}, 201)["expires_at"] == made["expires_at"] is not None

    ApiToken.objects.filter(pk=made["id"]).update(expires_at=timezone.now())
    assert "expired" in api.get("me/", 401)["detail"]
    assert "Expired" in words(visitor(viewer).get("/account/tokens/"))


def test_a_read_only_token_changes_nothing_even_for_an_admin(admin, scenario):
    page = submit(visitor(admin), "/account/tokens/", name="Reports", read_only="on")
    api, token = with_token(page.context["secret"]), ApiToken.objects.get()
    assert round((token.expires_at - token.created_at) / timedelta(days=1)) == 365
    api.get(f"scenarios/{scenario.pk}/")
    api.patch(f"scenarios/{scenario.pk}/", {"name": "Mine"}, 403)
    api.delete(f"scenarios/{scenario.pk}/", 403)
    assert "read-only" in api.post("tokens/", {}, 403)["detail"]
    assert Api(admin).post("tokens/", {"read_only": True}, 201)["read_only"] is True


def test_the_command_makes_such_tokens_too(viewer, monkeypatch):
    monkeypatch.setattr("scenarios.management.commands.token.call_command", lambda *a, **k: None)
    call_command("token", "viewer", "--days", "7", "--read-only", stdout=StringIO())
    token = ApiToken.objects.get()
    assert (token.read_only, (token.expires_at - timezone.now()).days) == (True, 6)
    with pytest.raises(CommandError, match="--days from 1"):
        call_command("token", "viewer", "--days", "0")
