import pytest

from scenarios.models import ApiToken, Change
from tests.api import Api


def with_token(secret, scheme="Token"):
    return {"headers": {"Authorization": f"{scheme} {secret}"}}


def test_a_token_is_shown_once_stored_hashed_and_can_be_revoked(viewer):
    api = Api(viewer)
    made = api.post("tokens/", {"name": "Nightly"}, 201)
    assert "no-store" in api.last["Cache-Control"]
    kept = [api.get("tokens/"), list(ApiToken.objects.values()), list(Change.objects.values())]
    assert made["token"] not in str(kept)
    assert Api().get("me/", **with_token(made["token"], "bearer"))["username"] == "viewer"
    api.delete(f"tokens/{made['id']}/")
    Api().get("me/", 401, **with_token(made["token"]))


def test_nobody_sees_or_revokes_another_users_token(viewer, admin):
    theirs = Api(viewer).results("tokens/")[0]["id"]
    Api(admin).get(f"tokens/{theirs}/", 404)
    Api(admin).delete(f"tokens/{theirs}/", 404)


def test_an_inactive_users_token_is_refused(viewer):
    api = Api(viewer)
    assert api.get("me/")["permissions"] == ["read", "read_published"]
    viewer.is_active = False
    viewer.save()
    api.get("me/", 401)


@pytest.mark.parametrize("secret", ["", "wrong", "two words", "é\0"])
def test_a_wrong_token_gets_401(db, secret):
    api = Api()
    api.get("scenarios/", 401, **with_token(secret))
    assert api.last["WWW-Authenticate"] == "Token"


def test_a_session_is_no_token(admin):
    api = Api()
    api.client.force_login(admin)
    api.get("scenarios/", 401)
