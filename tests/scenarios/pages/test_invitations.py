import re
import time
from datetime import datetime, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from scenarios.access import COMMAND
from scenarios.models import Change, User
from scenarios.operations import invitations
from scenarios.operations.errors import ConflictError
from scenarios.operations.users import save_user
from tests.html_forms import submit, visitor, words

CHOSEN = {"password": "tidal marsh lantern", "again": "tidal marsh lantern"}
OFFICERS = "E-mail,Officer,Co\nann@example.org,Ann Officer,1\nbo,,2\n"


@pytest.fixture
def link(db, quick_passwords):
    return f"/set-up/{invitations.set_up_key()}/"


def test_the_link_makes_the_first_admin_once(client, link):
    assert "no admin yet" in words(client.get("/login/"))
    weak = submit(client, link, username="ada", password="password", again="password")
    assert "too common" in words(weak)
    assert not User.objects.exists()

    assert "You are signed in as ada" in words(submit(client, link, username="ada", **CHOSEN))

    assert client.get("/people/").status_code == 200
    assert "Ask an admin" in words(Client().get("/login/"))
    assert Client().post(link, {"username": "eve", **CHOSEN}).status_code == 404
    with pytest.raises(ConflictError):
        invitations.add_first_admin(link.split("/")[2], "eve", "", CHOSEN["password"])
    assert [user.username for user in User.objects.all()] == ["ada"]


def test_a_made_up_or_old_link_makes_nobody(client, link, monkeypatch):
    given = {"username": "eve", **CHOSEN}
    assert client.post(f"{link[:-3]}/", given).status_code == 404
    tomorrow = time.time() + invitations.SET_UP_SECONDS + 60
    monkeypatch.setattr(time, "time", lambda: tomorrow)
    assert client.post(link, given).status_code == 404
    assert not User.objects.exists()


def upload(admin, text):
    file = SimpleUploadedFile("officers.csv", text.encode())
    return visitor(admin).post("/people/officers/", {"file": file})


def links(page):
    return re.findall(r"http://testserver(/welcome/[^<]+)", page.text)


def officers():
    return list(User.objects.exclude(company=None).values_list("username", "full_name", "company"))


def test_officers_get_accounts_and_each_a_link_that_works_once(admin, small_class):
    for_ann, for_bo = links(upload(admin, OFFICERS))
    assert officers() == [("ann@example.org", "Ann Officer", 1), ("bo", "", 2)]
    assert for_ann.split("/")[3] not in str(list(Change.objects.values()))
    mixed = for_bo.replace(for_bo.split("/")[3], for_ann.split("/")[3])
    assert Client().get(mixed).status_code == 404

    ann = Client()
    assert "signed in as ann@example.org" in words(submit(ann, for_ann, **CHOSEN))
    assert (ann.get("/rosters/").status_code, ann.get("/classes/").status_code) == (200, 403)
    assert Client().get(for_ann).status_code == 404

    again = upload(admin, "username,company\nANN@example.org,3\nbo,2")
    assert officers() == [("ann@example.org", "Ann Officer", 3), ("bo", "", 2)]
    assert (len(links(again)), "Has a password" in words(again)) == (1, True)


def test_a_link_ends_after_a_week_and_when_its_user_is_switched_off(
    admin, small_class, monkeypatch
):
    for_ann, for_bo = links(upload(admin, OFFICERS))
    for active in (False, True):
        save_user(COMMAND, User.objects.get(username="bo"), {"is_active": active})
    assert [Client().get(each).status_code for each in (for_ann, for_bo)] == [200, 404]
    later = datetime.now() + timedelta(days=8)
    monkeypatch.setattr(invitations.InvitationKeys, "_now", lambda self: later)
    assert Client().get(for_ann).status_code == 404


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("admin,,3", "already has an account with another role"),
        ("BO,,3", "is also in row 3"),
        ("two words,,3", "is not a username"),
        ("cy,,99", 'There is no company "99"'),
        ("cy,,", "The company is blank"),
    ],
)
def test_a_faulty_row_is_named_and_nobody_gets_an_account(admin, small_class, row, fault):
    page = words(upload(admin, OFFICERS + row))
    assert "officers.csv, row 4" in page
    assert fault in page
    assert officers() == []
