import pytest

from solver import InputError, Pair, Problem, Rule, audit
from solver.evaluator.adjust import best_swaps, preview_change
from solver.geography import average_distance
from tests.solver.tiny import student

STUDENTS = (
    student("a", 1, aom=1, race="X"),
    student("b", 1, aom=2, race="Y"),
    student("c", 1, aom=3, race="X"),
    student("d", 2, aom=4, race="Y"),
    student("e", 3, aom=5, race="Y"),
    student("f", 3, aom=9, race="Y"),
)
PLAN = {"a": 2, "b": 2, "c": 3, "d": 3, "e": 1, "f": 1}


def problem(**parts):
    return Problem(STUDENTS, (1, 2, 3), **parts)


def test_the_headline_figures():
    report = audit(problem(), PLAN)
    assert (report.stayers, report.pairs_before, report.pairs, report.students_with_mate) == (
        0,
        4,
        2,
        4,
    )
    balance = report.balance["aom"]  # totals 14, 3 and 7
    assert (balance.total_gaps, balance.average_gaps) == (22, 11)
    assert balance.sd_of_averages == pytest.approx(2.7839, abs=1e-4)


def test_the_published_share_is_pairs_over_twice_the_size():
    metrics = {metric.key: metric for metric in audit(problem(), PLAN).metrics}
    assert metrics["mates"].after.values == {1: 100, 2: 100, 3: 0}
    assert metrics["published_mates"].after.values == {1: 25, 2: 25, 3: 0}
    assert metrics["average:aom"].before.summary.median == 4


def test_slack_is_the_distance_to_the_nearer_limit():
    report = audit(problem(rules=(Rule("average", "aom", 2, 7),)), PLAN)
    assert [cell.slack for cell in report.checks[1].cells.values()] == [0, -0.5, 1.5]
    assert [each.text for each in report.breaches] == [
        "Company 2: the average AOM is 1.5; it must be 2 to 7."
    ]


def test_staying_is_a_breach_only_under_a_goal_that_forbids_it():
    plan = PLAN | {"a": 1, "e": 2}
    assert audit(problem(), plan).keeps_every_rule
    assert [each.kind for each in audit(problem(), plan, "pairs").breaches] == ["stay"]


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ({"a": 1}, "no company for b, c, d, e and f"),
        (PLAN | {"z": 1}, "lists z"),
        (PLAN | {"a": 9}, "unknown company 9"),
    ],
)
def test_a_plan_of_another_class_is_refused(plan, message):
    with pytest.raises(InputError, match=message):
        audit(problem(), plan)


def test_a_preview_tells_what_breaks_and_what_mends():
    preview = preview_change(problem(pairs=(Pair("a", "b"),)), PLAN, {"a": 3})
    assert [(each.kind, each.company) for each in preview.broken] == [("limit", 2), ("limit", 3)]
    assert [each.alphas for each in preview.mended] == [("a", "b")]
    assert (preview.pairs_before, preview.pairs_after) == (2, 2)


def test_only_swaps_that_keep_every_rule_are_offered():
    assert [swap.partner for swap in best_swaps(problem(), PLAN, "a", 3)] == ["c", "d"]
    assert [swap.partner for swap in best_swaps(problem(), PLAN, "a", 3, "pairs")] == ["c"]
    assert best_swaps(problem(pairs=(Pair("b", "c"),)), PLAN, "a", 3, "pairs") == []


def test_distance_is_along_the_earth():
    assert average_distance([(0, 0), (0, 90), (90, 0)]) == pytest.approx(6218.5, abs=0.1)
