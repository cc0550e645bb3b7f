"""One tiny case for each rule, small enough to check by hand."""

from dataclasses import replace

import pytest

from solver import Options, Pair, Pin, Problem, Rule, Waiver, audit, solve
from tests.solver.tiny import every_plan, student

FOUR = (
    student("a", None, ("Crew",), aom=1, gender="F", race="X", guide="yes", major="Law"),
    student("b", None, ("Crew",), aom=2, gender="F", race="Y", guide="no", major="Art"),
    student("c", None, ("Golf",), aom=3, gender="M", race="X", guide="no", major="Art"),
    student("d", None, ("Golf",), aom=4, gender="M", race="Y", guide="yes", major="Law"),
)
A_FIRST = (Pin("a", 1),)
ENGINES = [
    Options("min"),
    Options("min", engine="milp"),
    Options("min", engine="milp", formulation="published"),
]


def first_company(plan):
    return "".join(sorted(alpha for alpha, company in plan.items() if company == 1))


@pytest.mark.parametrize(
    ("changes", "allowed"),
    [
        ({}, {"ab", "ac", "ad"}),
        ({"rules": (Rule("count", "students", 3, companies=(2,)),)}, {"a"}),
        ({"rules": (Rule("count", "students", max=0, companies=(2,)),)}, {"abcd"}),
        ({"rules": (Rule("count", "guide", min=1),)}, {"ab", "ac"}),
        ({"rules": (Rule("count", "guide", 2, 2, (1,)),)}, {"ad"}),
        ({"rules": (Rule("count", "Guide:No", 2, companies=(2,)),)}, {"ad"}),
        ({"rules": (Rule("average", "aom", max=2.5),)}, {"ad"}),
        ({"rules": (Rule("average", "aom", min=2),)}, {"ac", "ad"}),
        ({"rules": (Rule("share", "gender:F", max=50),)}, {"ac", "ad"}),
        ({"rules": (Rule("share", "race:x", min=50),)}, {"ab", "ad"}),
        ({"rules": (Rule("count", "sport:Crew", max=1),)}, {"ac", "ad"}),
        ({"rules": (Rule("count", "sport:*", max=1),)}, {"ac", "ad"}),
        ({"rules": (Rule("count", "major:*", max=1),)}, {"ab", "ac"}),
        ({"pairs": (Pair("a", "b"), Pair("c", "a"))}, {"ad"}),
        ({"pairs": (Pair("b", "d", "together"),)}, {"ac"}),
        ({"pairs": (Pair("a", "b"),), "waivers": (Waiver("b", "a"),)}, {"ab", "ac", "ad"}),
        ({"pins": (*A_FIRST, Pin("b", not_in=(2,)))}, {"ab"}),
        ({"pairs": (Pair("z", "c"),), "others": (student("z", 2),)}, {"ac"}),
        (
            {
                "rules": (Rule("count", "guide", 2, 2, brigade=True),),
                "others": (student("y", 2, guide="yes"), student("z", 2, guide="yes")),
            },
            {"ad"},
        ),
    ],
)
def test_a_rule_allows_just_the_plans_it_should(changes, allowed):
    problem = replace(Problem(FOUR, (1, 2), pins=A_FIRST), **changes)
    assert {first_company(plan) for plan in every_plan(problem, "min")} == allowed
    for options in ENGINES:
        assert first_company(solve(problem, options).plan) in allowed


def test_an_average_leaves_out_unknown_scores():
    students = (
        student("a", aom=10),
        student("b", aom=""),
        student("c", aom=4),
        student("d", aom=16),
    )
    problem = Problem(students, (1, 2), (Rule("average", "aom", 10, 10),), pins=A_FIRST)
    assert first_company(solve(problem).plan) == "ab"


def test_limits_are_inclusive_in_exact_arithmetic():
    students = (student("a", prt="0.1"), student("b", prt="0.2"))
    rules = (Rule("average", "prt", 0.15, 0.15),)
    assert solve(Problem(students, (1,), rules)).plan == {"a": 1, "b": 1}


def test_scores_with_more_digits_than_a_float_are_placed():
    students = [student(f"s{n}", aom=f"{n}.{'3' * 30}") for n in range(40)]
    problem = Problem(tuple(students), (1, 2, 3, 4), (Rule("average", "aom", 19.5, 20.2),))
    assert audit(problem, solve(problem).plan).keeps_every_rule


@pytest.mark.parametrize("goal", ["min", "pairs", "dev", "all"])
def test_a_tied_student_moves_within_the_battalion_under_every_goal(goal):
    students = (student("a", 1, stay_in_battalion="yes"), student("b", 2), student("c", 3))
    problem = Problem(students, (1, 2, 3), battalions={1: 1, 2: 2, 3: 1})
    assert solve(problem, Options(goal)).plan == {"a": 3, "b": 1, "c": 2}


def test_a_pin_lets_a_student_stay():
    problem = Problem((student("a", 1), student("b", 2), student("c", 3)), (1, 2, 3), pins=A_FIRST)
    result = solve(problem, Options("pairs"))
    assert (result.plan, result.stayers) == ({"a": 1, "b": 3, "c": 2}, 1)


def test_nobody_returns_to_a_former_company():
    students = (replace(student("a", 1), former_companies=(2,)), student("b", 2), student("c", 3))
    assert solve(Problem(students, (1, 2, 3), no_return=True)).plan == {"a": 3, "b": 1, "c": 2}


def test_min_leaves_only_those_who_cannot_move():
    students = (student("a", 1), student("b", 1), student("c", 1), student("d", 2))
    result = solve(Problem(students, (1, 2)), Options("min"))
    assert (result.status, result.stayers, result.bound) == ("optimal", 1, 1)
