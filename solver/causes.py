"""Why each student of a repaired plan was moved."""

from dataclasses import replace

from solver.evaluator.figures import members_under
from solver.evaluator.rules import Breach, broken_limits, broken_placements, check_limits
from solver.problem import Plan, Problem
from solver.result import Move

UNEXPLAINED = "Moved so that every rule holds."


def explain_moves(problem: Problem, plan: Plan) -> tuple[Move, ...]:
    earlier = problem.from_plan or {}
    unchanged = {alpha: earlier.get(alpha, company) for alpha, company in plan.items()}
    personal = broken_placements(problem, unchanged, "repair")
    members = members_under(problem, plan)
    moves = []
    for alpha in sorted(alpha for alpha in plan if unchanged[alpha] != plan[alpha]):
        source, target = earlier[alpha], plan[alpha]
        if source not in members:
            text, hidden = f"Company {source} is no longer in use.", False
        elif own := [breach for breach in personal if alpha in breach.alphas]:
            text, hidden = f"In the earlier plan, {own[0].text}", own[0].redacted is not None
        else:
            undone = {
                source: [*members[source], alpha],
                target: [other for other in members[target] if other != alpha],
            }
            text, hidden = _limit_cause(list(broken_limits(check_limits(problem, undone))))
        redacted = UNEXPLAINED if hidden else None
        moves.append(Move(text=text, redacted=redacted, alpha=alpha, source=source, target=target))
    if any(move.redacted for move in moves):
        # Hiding only the confidential causes would point at the students that they concern.
        moves = [replace(move, redacted=UNEXPLAINED) for move in moves]
    return (*moves, *_arrivals_and_departures(earlier, plan))


def _limit_cause(breaches: list[Breach]) -> tuple[str, bool]:
    if not breaches:
        return "Makes room for another move.", False
    first = min(breaches, key=lambda breach: breach.redacted is not None)
    return f"Without this move a rule would break. {first.text}", first.redacted is not None


def _arrivals_and_departures(earlier: Plan, plan: Plan) -> list[Move]:
    return [
        Move(
            text="New to the class." if alpha in plan else "No longer in the class.",
            alpha=alpha,
            source=earlier.get(alpha),
            target=plan.get(alpha),
        )
        for alpha in sorted(earlier.keys() ^ plan.keys())
    ]
