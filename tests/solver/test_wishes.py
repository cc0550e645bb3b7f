"""Each wish on a class that can be checked by hand, and some on a full one."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from solver import InputError, Options, Pair, Problem, Rule, Student, Wish, audit, solve
from solver.evaluator.figures import home_spread
from tests.solver.full_size import full_class, with_limits
from tests.solver.tiny import student

FOUR = Problem(
    tuple(student(alpha, aom=score) for alpha, score in zip("abcd", (1, 2, 3, 4), strict=True)),
    (1, 2),
    weights={"aom": 1},
)


def values(problem, *wishes, **changes):
    result = solve(replace(problem, wishes=wishes, **changes))
    assert result.status == "optimal"
    return [each.value for each in result.wishes]


def test_an_earlier_wish_never_gives_way_to_a_later_one():
    friends = (Pair("a", "b", "friend"),)
    assert values(FOUR, Wish("requests"), Wish("even_total", "aom", 2), pairs=friends) == [1, 4]
    assert values(FOUR, Wish("requests", priority=2), Wish("even_total", "aom"), pairs=friends) == [
        0,
        0,
    ]


def test_under_another_goal_wishes_break_ties_and_say_so_where_few_are_left():
    problem = replace(FOUR, pairs=(Pair("a", "b", "friend"),), wishes=(Wish("requests"),))
    assert solve(problem, Options("pairs")).wishes[-1].value == 1
    result = solve(problem, Options("dev"))
    assert result.wishes[-1].value == 0
    assert any("only break the ties" in warning for warning in result.warnings)


def test_a_request_is_counted_for_whoever_makes_it():
    pairs = (Pair("a", "b", "friend"), Pair("b", "a", "friend"), Pair("a", "b", "avoid"))
    assert values(FOUR, Wish("requests"), pairs=pairs) == [2]
    pairs = tuple(Pair(alpha, "a", "friend") for alpha in "bcd")
    assert values(FOUR, Wish("a_friend_each"), pairs=pairs) == [2]


def test_a_company_not_chosen_is_one_more_than_the_last():
    students = tuple(Student(alpha, choices=(1, 2)) for alpha in "abc")
    result = solve(Problem(students, (1, 2, 3), wishes=(Wish("choices"),)))
    assert (result.objective, result.bound) == (1 + 2 + 3, 6)
    assert (
        "1 their first choice, 1 their second choice and 1 none of theirs" in result.wishes[0].text
    )


def test_a_rule_with_a_priority_counts_the_students_that_it_is_missed_by():
    rules = (Rule("count", "students", min=3, priority=1),)
    result = solve(replace(FOUR, rules=rules))
    assert (result.status, result.objective, result.wishes[0].rule) == ("optimal", 2, 0)
    assert audit(replace(FOUR, rules=rules), result.plan).keeps_every_rule


def test_mates_of_an_earlier_round_are_parted_too():
    earlier = {"a": "x", "c": "x", "b": "y", "d": "y"}
    students = tuple(
        Student(alpha, 8 if alpha in "ab" else 9, earlier_groups=(group,))
        for alpha, group in earlier.items()
    )
    plan = solve(Problem(students, (1, 2)), Options("pairs")).plan
    assert plan["a"] == plan["d"] != plan["b"] == plan["c"]


def test_nobody_is_the_only_one_of_their_race_and_the_pairs_are_still_fewest():
    alone = Rule("count", "race:*", never_alone=True)
    problem = replace(full_class(), rules=(*full_class().rules, alone))
    result = solve(problem, Options("pairs"))
    heads = Counter((each.values["race"], result.plan[each.alpha]) for each in problem.students)
    assert (result.status, result.pairs, min(heads.values())) == ("optimal", 227, 2)


def test_a_group_of_one_cannot_help_being_alone():
    students = (student("a", gender="F"), student("b", gender="M"), student("c", gender="M"))
    problem = Problem(students, (1, 2), (Rule("count", "gender:*", never_alone=True),))
    result = solve(problem)
    assert result.status == "infeasible"
    assert "none or at least 2" in result.conflicts[0].text
    assert result.fixes
    assert all(solve(fix.apply(problem)).plan for fix in result.fixes)


def test_rebalance_moves_only_those_above_an_even_size():
    problem = replace(full_class(ties=0, couples=0), rules=())
    sizes = sorted(Counter(each.company for each in problem.students).values(), reverse=True)
    surplus = sum(max(0, size - (37 if place < 17 else 36)) for place, size in enumerate(sizes))
    result = solve(problem, Options("rebalance"))
    assert (result.status, result.objective) == ("optimal", surplus)
    assert result.stayers == len(problem.students) - surplus


def test_rebalance_fills_a_company_that_is_opened():
    students = tuple(student(f"s{n:02}", n % 3 + 1) for n in range(24))
    result = solve(Problem(students, (1, 2, 3, 4)), Options("rebalance"))
    assert (result.status, result.objective) == ("optimal", 6)


def test_choices_are_proven_best_where_only_sizes_are_limited():
    problem, draw = full_class(students=300, companies=10, ties=0, couples=0), random.Random(0)
    chosen = (dict.fromkeys(draw.choices(range(1, 11), [6, 6] + [1] * 8, k=30)) for _ in range(300))
    students = (
        replace(s, choices=tuple(c)[:3]) for s, c in zip(problem.students, chosen, strict=True)
    )
    result = solve(replace(problem, students=tuple(students), rules=(), wishes=(Wish("choices"),)))
    assert (result.status, result.proof) == ("optimal", "relaxed model")


def test_varied_homes_cost_none_of_the_fewest_pairs():
    problem, draw = full_class(), random.Random(0)
    students = tuple(
        replace(each, home=(draw.gauss(38, 4), draw.choice((-75, -77, -85, -97, -120))))
        for each in problem.students
    )
    wishes = (Wish("fresh_faces"), Wish("varied_homes", priority=2))
    problem = replace(problem, students=students, wishes=wishes)
    result = solve(problem)
    assert result.pairs == 227
    assert result.wishes[1].value >= home_spread(problem, problem.alphas)


def test_an_impossible_rule_is_offered_as_a_wish_that_comes_before_the_goal():
    problem = with_limits(full_class(), "sapr_guide", min=2)
    fix = solve(problem, Options("pairs")).fixes[-1]
    assert fix.text.startswith("Make the rule on the number of SAPR guides a wish")
    result = solve(fix.apply(problem), Options(fix.goal))
    lacking = 60 - len(problem.columns.group("sapr_guide"))
    assert (result.status, [each.value for each in result.wishes]) == ("optimal", [lacking, 227])


def test_a_run_out_of_time_offers_its_closest_plan_as_wishes():
    problem = replace(full_class(tight=True), pairs=())
    result = solve(problem, Options("pairs", time_limit=1e-9))
    (fix,) = result.fixes
    assert (result.status, fix.goal) == ("no_plan", "wishes")
    assert solve(fix.apply(problem), Options("wishes", time_limit=1e-9)).plan


@pytest.mark.parametrize(
    ("wish", "message"),
    [
        (Wish("sprad", "aom"), 'no wish of the kind "sprad". Did you mean "spread"'),
        (Wish("spread"), "say what it is of"),
        (Wish("requests", "aom"), "not of any column"),
        (Wish("spread", "aon"), 'no column "aon". Did you mean "aom"'),
        (Wish("even_average", "sport"), "needs a score column"),
        (Wish("fresh_faces", priority=0), "whole number from 1 to 99"),
    ],
)
def test_a_wish_that_makes_no_sense_is_refused_with_its_place(wish, message):
    with pytest.raises(InputError, match=rf"Wish 2 \({wish.kind}\): .*{message}"):
        solve(replace(FOUR, wishes=(Wish("fresh_faces"), wish)))


@pytest.mark.parametrize(("choices", "message"), [((3,), "company 3"), ((1, 1), "a company twice")])
def test_a_choice_that_cannot_be_is_refused(choices, message):
    with pytest.raises(InputError, match=f"a chooses {message}"):
        solve(Problem((Student("a", choices=choices),), (1, 2), wishes=(Wish("choices"),)))


def test_the_goal_wishes_needs_some():
    with pytest.raises(InputError, match="There are no wishes"):
        solve(FOUR, Options("wishes"))
