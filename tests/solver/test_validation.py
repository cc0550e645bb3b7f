import re
from dataclasses import replace

import pytest

from solver import InputError, Options, Pair, Pin, Problem, Rule, solve, suggest_rules
from solver.validation import validate
from tests.solver.tiny import student

PROBLEM = Problem(
    (student("a", 1, aom=1, mom=1, gender="F"), student("b", 2, aom=2, mom=2, gender="M")), (1, 2)
)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"students": ()}, "no students"),
        ({"companies": ()}, "no companies"),
        ({"companies": tuple(range(1, 1002))}, "the limit is 1,000"),
        ({"students": PROBLEM.students * 2}, "Alpha a and b is used twice"),
        ({"rules": (Rule("count", "students"),)}, "give a minimum"),
        ({"rules": (Rule("count", "students", 3, 2),)}, "minimum 3 is above the maximum 2"),
        ({"rules": (Rule("average", "aom", float("nan")),)}, "finite number"),
        ({"rules": (Rule("share", "gender:F", 101),)}, "from 0 to 100"),
        ({"rules": (Rule("count", "students", 1, companies=(7,)),)}, "no company 7"),
        ({"rules": (Rule("count", "gendr:F", 1),)}, 'Did you mean "gender"?'),
        ({"rules": (Rule("count", "gender", 1),)}, "not a yes/no column"),
        ({"rules": (Rule("average", "gender", 1),)}, "not all of its values are numbers"),
        ({"pairs": (Pair("a", "a"),)}, "Pair 1 names one student twice"),
        ({"pairs": (Pair("a", "z"),)}, "Pair 1 names someone not in the roster"),
        ({"pins": (Pin("z", 1),)}, "nobody in this class"),
        ({"pins": (Pin("a", 7),)}, "no company 7"),
        ({"weights": {"aom": -1}}, "weight of aom"),
    ],
)
def test_bad_input_is_refused_with_its_place(changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        solve(replace(PROBLEM, **changes))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (Options("best"), "goal must be one of"),
        (Options(time_limit=0), "time limit"),
        (Options("repair"), "earlier plan"),
        (Options("hometown"), "at least 4 known"),
    ],
)
def test_a_goal_without_what_it_needs_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(PROBLEM, options)


def test_a_value_that_nobody_has_is_only_a_warning():
    warnings = validate(replace(PROBLEM, rules=(Rule("count", "sport:Polo", max=1),)))
    assert warnings == ['No student matches "sport:Polo". Check the spelling in its rule.']


def test_a_roster_without_the_papers_columns_gets_rules_on_its_own():
    pupils = tuple(student(f"p{n}", n % 3 + 1, Maths=n % 17, sx="FM"[n % 3 > 0]) for n in range(90))
    rules = suggest_rules(Problem(pupils, (1, 2, 3)))
    assert [(rule.measure, rule.of) for rule in rules] == [
        ("count", "students"),
        ("average", "Maths"),
        ("share", "sx:M"),
    ]
