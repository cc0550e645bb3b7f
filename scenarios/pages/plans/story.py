"""How a plan came about: the first run, then each adjustment and repair."""

from dataclasses import dataclass

from scenarios.access import Reader
from scenarios.models import Plan, Publication
from scenarios.queries.identities import move_today, register
from scenarios.queries.orders import publication_of
from scenarios.queries.runs import result_for
from solver.result import Move


@dataclass(frozen=True)
class Chapter:
    """`moves` are a repair's, each with its cause."""

    plan: Plan
    text: str
    publication: Publication | None
    moves: tuple[Move, ...] = ()


def story_of(reader: Reader, plan: Plan) -> list[Chapter]:
    """Oldest first."""
    return [_chapter(reader, each) for each in reversed(list(plan.ancestry()))]


def _chapter(reader: Reader, plan: Plan) -> Chapter:
    publication = publication_of(plan)
    if plan.is_edited:
        count = sum(len(edit.moves) for edit in plan.edits.filter(undone=False))
        return Chapter(plan, f"Adjusted by hand. Students moved: {count:,}.", publication)
    moved = f"It moves {plan.students - plan.stayers:,} of {plan.students:,} students."
    if plan.run.is_upload:
        return Chapter(plan, f"Uploaded from a file, not solved here. {moved}", publication)
    if plan.run.from_plan_id is None:
        text = f"Solved for the goal “{plan.run.get_goal_display()}”. {moved}"
        return Chapter(plan, text, publication)
    result = result_for(reader, plan.run)
    today = register().corrections(plan.run)
    moves = tuple(move_today(move, today) for move in (result.moves if result else ()))
    arrived, left = sum(m.source is None for m in moves), sum(m.target is None for m in moves)
    text = f"Repaired: {len(moves) - arrived - left:,} moved, {arrived:,} new, {left:,} left."
    return Chapter(plan, f"{text} Everyone else keeps their place.", publication, moves)
