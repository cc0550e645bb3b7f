import re
from dataclasses import replace

import pytest

from solver import Pair, Pin, Problem, Rule, Student, audit, solve
from solver.rule_checks import rule_fault
from solver.wording import Names

STUDENTS = tuple(
    Student(alpha, place // 2 + 1, {"stay_in_battalion": "yes" if alpha == "a" else "no"})
    for place, alpha in enumerate("abcdef")
)
NAMED = Problem(
    STUDENTS,
    (1, 2, 3),
    battalions={1: 1, 2: 1, 3: 2},
    company_names={1: "Alpha", 2: "Bravo", 3: "Charlie"},
    battalion_names={1: "North", 2: "South"},
)
BARE_NUMBER = re.compile(r"(company|companies|battalion) \d", re.IGNORECASE)


def test_companies_are_listed_in_natural_order():
    assert Names({1: "A10", 2: "b1", 3: "A2"}).companies([1, 2, 3]) == "companies A2, A10 and b1"
    assert Names().companies([10, 9]) == "companies 9 and 10"


def test_a_name_that_says_what_it_is_stands_alone():
    assert Names({1: "Team 1"}).company(1) == "Team 1"
    assert Names({}, {2: "2nd Battalion"}).battalion(2) == "2nd Battalion"


def test_every_kind_of_breach_names_its_companies():
    problem = replace(NAMED, pairs=(Pair("a", "b"),), pins=(Pin("c", 1), Pin("d", not_in=(3,))))
    breaches = audit(problem, dict.fromkeys("abcdef", 3), "all").breaches
    assert {breach.kind for breach in breaches} == {"limit", "pair", "pin", "battalion", "stay"}
    assert not [breach.text for breach in breaches if BARE_NUMBER.search(breach.text)]
    assert "a must go to another company of battalion North, but is in company Charlie." in [
        breach.text for breach in breaches
    ]


@pytest.mark.parametrize(
    "changes",
    [
        {"pins": (Pin("a", not_in=(2,)),)},
        {"pins": (Pin("b", 2), Pin("e", 2), Pin("f", 2))},
        {"rules": (Rule("count", "students", 2.2, 2.8, companies=(2,)),)},
    ],
)
def test_conflicts_and_fixes_name_their_companies(changes):
    result = solve(replace(NAMED, **changes))
    assert "Bravo" in result.conflicts[0].text
    assert not BARE_NUMBER.search(" ".join(m.text for m in (*result.conflicts, *result.fixes)))


@pytest.mark.parametrize(
    ("rule", "field"),
    [
        (Rule("sum", "students", 1), "measure"),
        (Rule("count", "students", 3, 2), "min"),
        (Rule("share", "stay_in_battalion", 3, 120), "max"),
        (Rule("count", "students", 1, companies=(9,)), "companies"),
        (Rule("count", "height", 1), "of"),
    ],
)
def test_a_rules_fault_says_which_field_is_wrong(rule, field):
    assert rule_fault(rule, NAMED).field == field
