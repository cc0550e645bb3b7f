"""Walks every URL with every role and with nobody, against the table in `routes`."""

from collections import defaultdict
from urllib.parse import urlsplit

import pytest
from django.contrib import admin as django_admin
from django.urls import URLResolver, get_resolver, resolve

from scenarios.models import User
from tests.access.routes import ADMIN_MODELS, ADMINS, ANYONE, NO_ONE, ROUTES, USERS
from tests.access.story import ONE_TELLING, tell
from tests.access.visitors import Visitor

TURNED_AWAY_TO = {"/logout/": (), "/admin/logout/": ("/admin/",)}
SIGN_IN_PAGES = ("/login/", "/admin/login/")
"""Where any other path sends those whom it turns away."""


def patterns(resolver, prefix=""):
    for each in resolver.url_patterns:
        route = prefix + str(each.pattern).removeprefix("^")
        yield from patterns(each, route) if isinstance(each, URLResolver) else [route]


def test_every_url_is_in_the_table():
    any_keys = defaultdict(lambda: [1])
    listed = {resolve(urlsplit(route.urls(any_keys)[0]).path).route for route in ROUTES}
    assert set(patterns(get_resolver())) - listed == set()


@pytest.fixture
def keys(admin):
    return tell(ONE_TELLING, admin)


@pytest.fixture
def users(keys):
    return {name: User.objects.create(username=f"the-{name}", **USERS[name]) for name in USERS}


def outcome(response, missing):
    status, target = response.status_code, urlsplit(response.get("Location", "")).path
    if status in (401, 403) or target in TURNED_AWAY_TO.get(
        response.wsgi_request.path, SIGN_IN_PAGES
    ):
        return "refused"
    if status == 405:
        return "no such method"
    return f"status {status}" if status >= 500 or (status == 404) != missing else "allowed"


def methods_of(url):
    actions = getattr(resolve(urlsplit(url).path).func, "actions", {})
    return ["GET", *([m.upper() for m in actions if m not in ("get", "head")] or ["POST"])]


def surprises(name, visitor, keys):
    keys = keys | {"own_token": [visitor.token.pk if visitor.token else 1]}
    for route in ROUTES:
        url = route.urls(keys)[0]
        for method in methods_of(url):
            who = route.read if method == "GET" else route.write
            expected = ["allowed"] if name in who else ["refused", *["no such method"] * (not who)]
            if (found := outcome(visitor.visit(method, url), route.missing)) not in expected:
                yield f"{name}: {method} {url}: {found}"


@pytest.mark.slow
def test_each_user_may_do_what_the_table_says_and_nothing_else(keys, users):
    visitors = {name: Visitor(users.get(name)) for name in sorted(ANYONE)}
    wrong = [line for each in visitors.items() for line in surprises(*each, keys)]
    assert not wrong, "\n".join(wrong)


def test_only_those_who_may_change_a_model_get_its_admin_actions(users, rf):
    changers = {model: who[2] for model, who in ADMIN_MODELS.items()} | {"apitoken": ADMINS}
    for model, page in django_admin.site._registry.items():
        offered = NO_ONE
        for name, user in users.items():
            request = rf.get("/")
            request.user = user
            offered |= {name} if page.get_actions(request) else set()
        assert offered == changers[model._meta.model_name], model
