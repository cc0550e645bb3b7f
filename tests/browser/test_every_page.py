"""Every page in the table of routes passes axe, and fits a phone."""

from urllib.parse import urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import resolve

from scenarios.operations.invitations import InvitationKeys
from tests.access.routes import PAGES
from tests.access.story import ONE_TELLING, tell
from tests.browser.conftest import LAPTOP
from tests.html_forms import visitor
from tests.portal import make_user

PHONE = {"width": 390, "height": 844}
OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
CLIPPED = "(frames) => frames.filter((each) => each.scrollWidth > each.clientWidth).length"
LISTS_THAT_FIT = ("runs", "scenario-runs", "plans", "class", "people")


def faults_of(page, url):
    page.set_viewport_size(LAPTOP)
    page.goto(url)
    for violation in Axe().run(page).response["violations"]:
        yield f"{url}: {violation['help']}: {violation['nodes'][0]['html'][:120]}"
    page.set_viewport_size(PHONE)
    if overflow := page.evaluate(OVERFLOW):
        yield f"{url}: {overflow} px too wide for a phone"
    must_fit = resolve(urlsplit(url).path).url_name in LISTS_THAT_FIT
    if must_fit and page.locator(".table-wrap").evaluate_all(CLIPPED):
        yield f"{url}: a table is clipped on a phone"


def whole_pages(user, keys):
    """One address for each route that answers this user with a page."""
    client, found = visitor(user), {}
    for route in PAGES:
        url = route.urls(keys)[0] if route.read else None
        if url and (answer := client.get(url)).status_code == 200:
            is_page = answer.getvalue().lstrip().startswith(b"<!DOCTYPE html>")
            found.setdefault(answer.resolver_match.route if is_page else None, url)
    return [url for route, url in found.items() if route is not None]


@pytest.mark.slow
def test_every_page_passes_axe_and_fits_a_phone(sign_in, admin):
    urls = whole_pages(admin, tell(ONE_TELLING, admin))
    assert len(urls) > 40
    page = sign_in(admin)
    faults = [fault for url in urls for fault in faults_of(page, url)]

    officer = make_user("officer", company_id=4)
    page = sign_in(officer)
    welcome = f"/welcome/{officer.pk}/{InvitationKeys().make_token(officer)}/"
    faults += [fault for url in ("/", welcome) for fault in faults_of(page, url)]
    assert not faults, "\n".join(faults)
