"""Where companies have names, no page shows their numbers. New pages are found by their links."""

import re
from html.parser import HTMLParser
from urllib.parse import parse_qs, urljoin, urlsplit

import pytest
from django.urls import resolve

from scenarios.access import COMMAND
from scenarios.models import Battalion, Company, Student
from scenarios.operations.edits import move_student, pin_edit
from scenarios.operations.publishing import publish_plan, put_into_effect
from scenarios.operations.records import add_companies, save_record
from scenarios.operations.runs import start_repair
from scenarios.operations.scenarios import create_scenario
from solver import Pin, Rule
from solver.wording import Names
from tests.access.routes import PAGES
from tests.html_forms import submit, visitor, words
from tests.portal import YEAR, import_text, make_user, small_roster, solve_run, solve_scenario

NAMES = ["K10", "K2", "K1", "L1", "L2", "<xmp>"]
COMPANIES = dict(enumerate(NAMES, 777_001))
BATTALIONS = {888_001: "North", 888_002: "South"}
A_NUMBER = re.compile(r".{0,40}(?<![0-9.])(777|888),?00[1-6](?![0-9]).{0,20}")
SHOWS_THE_NUMBER = re.compile(r"/admin/scenarios/(company|battalion)/|.*/model\.")
NUMBER_AS_A_FIELD = re.compile(r"Number\W+(none\W+)?[0-9]+")
"""A company's own record has its number beside its name, and a PuLP model has only numbers."""


class Page(HTMLParser):
    """Everything that a person can read or hear, and the addresses that it leads to."""

    def __init__(self, html):
        super().__init__()
        self.texts, self.links = [], []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        typed = tag == "input" and given.get("type", "text") in ("text", "search")
        keys = ("title", "aria-label", "placeholder", "data-confirm", *["value"] * typed)
        self.texts += [given[key] for key in keys if given.get(key)]
        self.links += [given[key] for key in ("href", "hx-get") if tag != "link" and given.get(key)]

    def handle_data(self, data):
        self.texts.append(data)


def named_roster():
    header, *rows = (line.split(",") for line in small_roster().splitlines())
    for n, row in enumerate(rows):
        row[3] = NAMES[int(row[3]) - 1]
        row += ["yes" if n == 2 else "no", NAMES[(n + 2) % 6], f"{10 + 4 * n:03}01"]
    header += ["stay_in_battalion", "former_companies", "home_zip"]
    return "\n".join(map(",".join, [header, *rows]))


@pytest.fixture
def story(admin):
    """Returns keys for the table of routes."""
    first, second, *_ = COMPANIES
    battalions = {number: 888_001 + (number > 777_003) for number in COMPANIES}
    Battalion.objects.bulk_create(Battalion(*each) for each in BATTALIONS.items())
    add_companies(COMMAND, COMPANIES, battalions, Names(COMPANIES))
    import_text(COMMAND, named_roster(), "alpha_1,alpha_2\n270001,270006")
    make_user("officer", company_id=first)
    values = {"name": "Shuffle", "class_year": YEAR, "goal": "pairs", "no_return": True}
    rules = [Rule("count", "students", 4, 4), Rule("count", "gender:F", 0, 4, (first, second))]
    pins = [Pin("270001", second), Pin("270002", not_in=(first, second))]
    scenario = create_scenario(COMMAND, values, rules=rules, pins=pins)
    solved = solve_scenario(COMMAND, scenario).plans.get()
    publish_plan(COMMAND, solved)
    edit = move_student(COMMAND, solved, "270001", first, reason="Asked to stay")
    repair = solve_run(start_repair(COMMAND, edit.plan))
    put_into_effect(COMMAND, publish_plan(COMMAND, repair.plans.get(), override=True, reason="So"))
    pin_edit(COMMAND, edit)
    crowd = [Pin(f"27000{n}", first) for n in range(2, 8)]
    clash = create_scenario(COMMAND, values | {"name": "Clash"}, rules=rules, pins=crowd)
    return {
        "year": [YEAR],
        "alpha": ["270003"],
        "student": [Student.objects.get(alpha="270003").pk],
        "scenario": [scenario.pk],
        "run": [repair.pk, solve_scenario(COMMAND, clash).pk],
        "plan": [edit.plan_id, repair.plans.get().pk],
        "final": [repair.plans.get().pk],
        "plans": [f"{solved.pk},{edit.plan_id}"],
    }


def starting_points(keys):
    known = (r for r in PAGES if r.read and set(re.findall(r"{(\w+)}", r.path)) <= keys.keys())
    board = f"/plans/{keys['plan'][0]}/board/?alpha=270003&company={max(COMPANIES)}"
    return ["/admin/", board, *(url for route in known for url in route.urls(keys))]


def kind_of(url):
    parts = urlsplit(url)
    return resolve(parts.path).view_name, frozenset(parse_qs(parts.query))


@pytest.mark.slow
def test_no_page_shows_the_number_of_a_company_that_has_a_name(admin, story):
    client, urls = visitor(admin), starting_points(story)
    seen, bare, named = set(map(kind_of, urls)), set(), 0
    for url in urls:
        response = client.get(url)
        if response.status_code != 200 or "text/" not in response["Content-Type"]:
            continue
        html = response.getvalue().decode()
        assert "<xmp>" not in html or "html" not in response["Content-Type"], url
        page, named = Page(html), named + ("K10" in html)
        if not SHOWS_THE_NUMBER.match(url):
            text = NUMBER_AS_A_FIELD.sub("", " ".join(" ".join(page.texts).split()))
            bare |= {f"{url}: {hit[0]}" for hit in list(A_NUMBER.finditer(text))[:3]}
        for link in (urljoin(url, link) for link in page.links):
            is_page = link.startswith("/") and not link.startswith(("/static/", "/api/"))
            if (
                is_page
                and not (link.startswith("/admin/") and "?" in link)
                and kind_of(link) not in seen
            ):
                seen.add(kind_of(link))
                urls.append(link)
    assert not bare, "\n".join(sorted(bare))
    assert named > 30


def test_companies_are_in_natural_order_and_old_plans_follow_a_new_name(admin, story):
    save_record(COMMAND, Company.objects.get(name="L2"), {"name": "K3"})
    text = words(visitor(admin).get(f"/plans/{story['plan'][0]}/companies/"))
    assert re.findall(r"Company ([KL]\d+) (?:North|South)", text) == ["K1", "K2", "K3", "K10", "L1"]


def test_a_curator_adds_companies_by_name_and_names_their_battalion(curator):
    client = visitor(curator)
    submit(client, "/companies/", names="Bravo, alpha")
    submit(client, "/battalions/1/", name="Port")
    submit(client, "/companies/2/", battalion="Starboard")
    assert "Another company has this name" in words(submit(client, "/companies/2/", name="ALPHA"))
    stored = Company.objects.values_list("number", "name", "battalion__name")
    assert list(stored) == [(1, "alpha", "Port"), (2, "Bravo", "Starboard")]
