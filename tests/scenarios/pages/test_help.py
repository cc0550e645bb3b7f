from urllib.parse import urlsplit

import pytest
from django.conf import settings
from django.urls import resolve

from scenarios.pages.help import manual, topics
from tests.access.routes import PAGES
from tests.screens import Browser, parse

NOT_PAGES = ("healthz", "help", "help-page", "help-image")


def opened(client, url):
    """The page, once the anchor in its address has been found in it."""
    answer, anchor = client.get(url), urlsplit(url).fragment
    assert answer.status_code == 200, url
    assert not anchor or f'id="{anchor}"' in answer.text, url
    return answer


def test_every_link_and_picture_in_the_manual_leads_somewhere(client):
    pages = [parse(manual.manual_page(name).html) for name in manual.contents()]
    links = {a.attributes["href"]: page for page in pages for a in page.all("a")}
    for url, page in links.items():
        if url.startswith("#"):
            assert page.all(id=url[1:]), url
        elif not urlsplit(url).netloc:
            opened(client, url)
    images = [image.attributes["src"] for page in pages for image in page.all("img")]
    assert all(opened(client, url).content.startswith(b"\x89PNG") for url in images)
    assert len(links) > 30


def test_the_readme_lists_every_page_of_the_manual():
    readme = (settings.BRP_MANUAL_DIR / "README.md").read_text()
    listed = {name for _, name, _ in manual.LISTED.findall(readme)}
    assert listed == {path.stem for path in manual.docs_folder().glob("*.md")}


def test_every_page_of_the_portal_has_a_part_of_the_manual(client):
    class AnyKey(dict):
        def __missing__(self, name):
            return [1]

    urls = [urlsplit(route.urls(AnyKey())[0]).path for route in PAGES if route.read]
    names = {resolve(url).url_name for url in urls}.difference(NOT_PAGES)
    assert [name for name in sorted(names) if not topics.topic_of(name)] == []
    for url in set(map(topics.help_url, topics.TOPICS)):
        opened(client, url)


def test_a_page_links_to_its_part(planner, plan):
    board = Browser(planner).read("plan-board", plan.pk)
    assert board.one("a", css="help-link").attributes["href"] == topics.help_url("plan-board")
    assert topics.help_url("plan-board") != topics.help_url("plan")


def test_a_search_finds_headings_first_and_stays_text(client):
    found = parse(client.get("/help/", {"q": "BACKUPS"}).text).one("ul", css="items").all("a")
    assert found[0].attributes["href"] == "/help/operations/#backups"
    assert "<script>" not in client.get("/help/", {"q": "<script>"}).text


@pytest.mark.parametrize(
    "path", ["nothing/", "../README/", "images/nothing.png", "images/../x.png"]
)
def test_nothing_else_is_served(client, path):
    assert client.get(f"/help/{path}").status_code == 404
