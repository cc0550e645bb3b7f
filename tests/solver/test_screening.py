import random

import pytest

from solver.evaluator.adjust import preview_change
from solver.evaluator.mending import mend
from solver.evaluator.rules import find_breaches
from solver.evaluator.screening import Screen
from tests.solver.tiny import random_problem


@pytest.mark.parametrize("seed", range(40))
def test_the_screen_agrees_with_the_exact_checks_on_every_move_and_swap(seed):
    problem, draw = random_problem(seed), random.Random(seed)
    plan = {each.alpha: draw.choice(problem.companies) for each in problem.students}
    screen = Screen(problem, plan, "pairs", count_pairs=True)
    for alpha in plan:
        trials = screen.trials_of(alpha)
        for at in range(len(trials.students)):
            changes = screen.changes(trials, at)
            preview = preview_change(problem, plan, changes, "pairs")
            assert trials.breaks[at] == any(breach.limit for breach in preview.broken)
            assert screen.allows(changes) == (not preview.broken)
            assert trials.added_pairs[at] == preview.pairs_after - preview.pairs_before
            assert trials.harm[at] == pytest.approx(screen.under(plan | changes).harm.sum())

    found = mend(screen, ["s0"], lambda *_: True)
    moves = {alpha: company for step in found.steps for alpha, company in step.items()}
    assert "s0" not in moves
    assert found.keeps_rules == (not find_breaches(problem, plan | moves, "pairs"))
