from dataclasses import replace

import pytest

import solver
from scenarios.queries.studies.comparing import Evidence, has_no_room
from scenarios.queries.studies.parts import goal_parts, outcome_of
from scenarios.queries.studies.questions import counted_bounds, questions_of
from solver import Options, Problem, Wish
from solver.result import WishResult
from tests.solver.tiny import best_value, random_problem, student

KINDS = ("fresh_faces", "few_moves")
TWO_WISHES = Problem(
    (student("a", 1), student("b", 1)), (1, 2), wishes=(Wish(KINDS[0]), Wish(KINDS[1], None, 2))
)


def outcome(*figures):
    """A value and a bound for each of the two wishes."""
    pairs = zip(KINDS, figures, strict=True)
    return outcome_of(
        WishResult(text="", kind=k, of=None, priority=1, value=v, bound=b) for k, (v, b) in pairs
    )


@pytest.mark.parametrize(
    ("kept", "repeats", "without", "losses"),
    [
        ([(233, 233), (9, 0)], [], [(227, 227), (50, 0)], [(KINDS[0], 6, "exact")]),
        ([(240, 233), (9, 0)], [], [(229, 227), (9, 0)], [(KINDS[0], 4, "at least")]),
        ([(260, 227), (9, 0)], [258, 261, 259], [(240, 227), (9, 0)], [(KINDS[0], 18, "about")]),
        ([(260, 227), (9, 0)], [255, 261, 259], [(245, 227), (9, 0)], []),
        ([(260, 227), (9, 0)], [260, 260, 260], [(258, 227), (9, 0)], []),
        ([(260, 227), (9, 0)], [260], [(230, 227), (9, 0)], []),
        ([(227, 227), (9, 9)], [], [(227, 227), (5, 5)], [(KINDS[1], 4, "exact")]),
        ([(227, 227), (9, 9)], [227, 227, 227], [(230, 227), (0, 0)], []),
    ],
)
def test_a_difference_is_a_cost_only_if_proven_or_beyond_the_noise(kept, repeats, without, losses):
    parts, repeated = goal_parts(TWO_WISHES, Options("wishes")), [(n, 227) for n in repeats]
    others = [outcome(each, kept[1]) for each in repeated]
    found = Evidence(outcome(*kept), others, outcome(*without), False).losses(parts, parts)
    assert [(loss.part.key, loss.amount, loss.certainty) for loss in found] == losses


def test_what_is_called_proven_agrees_with_trying_every_plan():
    options, seen = Options("rebalance", engine="milp"), set()
    for seed in range(5):
        problem = replace(random_problem(seed), from_plan=None)
        kept, parts = solver.solve(problem, options), goal_parts(problem, options)
        for question in questions_of(problem, parts) if kept.plan else ():
            without = solver.solve(question.without, options)
            if without.plan is None:
                continue
            cost = best_value(problem, options) - best_value(question.without, options)
            both = kept.status == without.status == "optimal"
            evidence = Evidence(outcome_of(kept.wishes), [], outcome_of(without.wishes), both)
            if has_no_room(parts, evidence.kept, counted_bounds(question, options)):
                assert cost <= 0
            assert evidence.is_free(parts) == (cost <= 0)
            found = [(loss.amount, loss.certainty) for loss in evidence.losses(parts, parts)]
            assert found == [(cost, "exact")] * (cost > 0)
            seen.add(cost > 0)
    assert seen == {True, False}
