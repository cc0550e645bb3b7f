"""Files, the pages, the admin and REST take the same values, and refuse the same in one wording."""

import json
from html import unescape

import pytest
import tomli_w
from django.db import transaction

from scenarios.access import COMMAND
from scenarios.models import Company, Scenario, Student
from scenarios.operations.errors import Invalid
from scenarios.operations.records import save_record
from scenarios.operations.rule_sync import stored_pins
from scenarios.operations.rules_files import import_rules
from scenarios.operations.scenarios import create_scenario
from solver import Pin, Rule, Wish
from tests import html_forms
from tests.api import Api
from tests.portal import YEAR, import_text, make_user
from tests.scenarios.admin import test_admin as admin_forms

ALPHA = "270002"
SIZE = {"measure": "count", "of": "students", "min": "", "max": "", "companies": ""}


class Ways:
    """Each method enters values one way, and returns whatever was said in answer."""

    def __init__(self):
        user = make_user("admin")
        self.client, self.api = html_forms.visitor(user), Api(user)
        values = {"name": "S", "class_year": YEAR}
        self.scenario = create_scenario(COMMAND, values, rules=[Rule("count", "students", 1)])
        self.student = Student.objects.get(alpha=ALPHA)

    def rule(self, **keys):
        keys = SIZE | keys
        table = {key: value for key, value in keys.items() if value != ""}
        yield lambda: self._rules_file(rule=[table])
        yield lambda: self._page(f"scenarios/{self.scenario.pk}", _prefixed("rule_", keys))
        yield lambda: self._admin(self.scenario, _prefixed("tolerances-0-", keys))
        yield lambda: self._rest(f"scenarios/{self.scenario.pk}", {"rules": [table]})

    def pin(self, not_in):
        table = {"alpha": ALPHA, "not_in": not_in}
        typed = {"student": ALPHA, "kind": "avoid", "company": not_in}
        row = {"TOTAL_FORMS": 1, "0-student": self.student.pk, "0-not_in": not_in}
        yield lambda: self._rules_file(pin=[table])
        yield lambda: self._page(f"scenarios/{self.scenario.pk}/pins", typed)
        yield lambda: self._admin(self.scenario, _prefixed("pins-", row))
        yield lambda: self._rest(f"scenarios/{self.scenario.pk}", {"pins": [table]})

    def wish(self, **table):
        row = _prefixed("wishes-", {"of": "", "priority": ""} | table)
        yield lambda: self._rules_file(wish=[table])
        yield lambda: self._page(f"scenarios/{self.scenario.pk}", row)
        yield lambda: self._admin(self.scenario, row)
        yield lambda: self._rest(f"scenarios/{self.scenario.pk}", {"wishes": [table]})

    def student_field(self, name, text):
        row = {"alpha": ALPHA, name: text}
        yield lambda: _refusal(import_text, COMMAND, f"{','.join(row)}\n{','.join(row.values())}")
        yield lambda: self._page(f"students/{self.student.pk}/edit", {name: text})
        yield lambda: self._admin(self.student, {name: text})
        yield lambda: self._rest(f"students/{ALPHA}", {name: text})

    def _rules_file(self, **tables):
        return _refusal(import_rules, COMMAND, self.scenario, tomli_w.dumps(tables).encode(), "r")

    def _page(self, path, typed):
        return html_forms.words(html_forms.submit(self.client, f"/{path}/", **typed))

    def _admin(self, record, typed):
        address = admin_forms.url(type(record), "change", record.pk)
        return unescape(admin_forms.submit(self.client, address, **typed).text)

    def _rest(self, path, body):
        return json.dumps(self.api.patch(f"{path}/", body, (200, 400))).replace('\\"', '"')


def _prefixed(prefix, values):
    return {prefix + key: value for key, value in values.items()}


def _refusal(operation, *arguments):
    try:
        operation(*arguments)
    except Invalid as error:
        return str(error)
    return ""


def outcomes(entries, stored):
    """What is said and what is stored by each way, each starting from the same data."""
    for enter in entries:
        with transaction.atomic():
            yield enter().casefold(), stored()
            transaction.set_rollback(True)


def check(entries, stored, expected):
    """Text is the refusal that is expected; anything else is what must be stored."""
    before, found = stored(), list(outcomes(entries, stored))
    refused = isinstance(expected, str)
    assert [value for _, value in found] == [before if refused else expected] * 4
    assert not refused or [expected in said for said, _ in found] == [True] * 4


@pytest.fixture
def ways(small_class, quick_passwords):
    save_record(COMMAND, Company.objects.get(pk=6), {"name": "Fox Trot"})
    return Ways()


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (
            {"max": 9, "companies": "1-3, foxtrot"},
            [Rule("count", "students", None, 9, (1, 2, 3, 6))],
        ),
        ({"of": "Sex:female", "min": 1}, [Rule("count", "gender:F", 1)]),
        ({}, "give a minimum, a maximum or both"),
        ({"min": 5, "max": 3}, "the minimum 5 is above the maximum 3"),
        ({"measure": "share", "of": "gender:F", "max": 120}, "a share is a percentage"),
        ({"of": "gendr:F", "min": 1}, 'did you mean "gender"'),
        ({"min": 1, "companies": "99"}, "there is no company 99"),
        ({"min": 1, "companies": "0"}, 'there is no company "0"'),
    ],
)
def test_a_rule(ways, keys, expected):
    check(
        ways.rule(**keys),
        lambda: [t.rule for t in Scenario.objects.get().tolerances.all()],
        expected,
    )


@pytest.mark.parametrize(
    ("not_in", "expected"),
    [
        ("1-5", [Pin(ALPHA, not_in=(1, 2, 3, 4, 5))]),
        ("99", "no company 99"),
        ("Fox Trit", 'did you mean "fox trot"'),
    ],
)
def test_a_pin(ways, not_in, expected):
    check(ways.pin(not_in), lambda: stored_pins(ways.scenario), expected)


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ({"kind": "Spread", "of": "Sex", "priority": 2}, (Wish("spread", "gender", 2),)),
        ({"kind": "spread", "of": "majr"}, 'did you mean "major"'),
    ],
)
def test_a_wish(ways, table, expected):
    check(ways.wish(**table), lambda: Scenario.objects.get().wish_list, expected)


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("gender", "female", ["F"]),
        ("home_zip", "2138", ["02138"]),
        ("alpha", "x" * 90, "longer than 64 characters"),
        ("name", "#REF!", "spreadsheet error"),
    ],
)
def test_a_students_field(ways, name, text, expected):
    stored = Student.objects.filter(pk=ways.student.pk).values_list(name, flat=True)
    check(ways.student_field(name, text), lambda: list(stored.all()), expected)


def test_no_way_makes_a_company_0(ways):
    html_forms.submit(ways.client, "/companies/", companies="0")
    admin_forms.submit(ways.client, admin_forms.url(Company, "add"), number=0, battalion=1)
    ways.api.post("companies/", {"number": 0, "battalion": 1}, 400)
    assert _refusal(import_text, COMMAND, "alpha,company\n270001,0")
    assert not Company.objects.filter(pk=0).exists()
