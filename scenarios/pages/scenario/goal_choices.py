"""The goals that a class has the data for."""

from solver import Options, Problem
from solver.goals import GOALS, GoalInfo, stages_of
from solver.options import Goal

FIRST_GOAL: Goal = "alike"
"""What a scenario that is made on the page starts with."""


def goals_on_offer(problem: Problem, current: str) -> dict[Goal, GoalInfo]:
    """The `current` goal is always among them, so that the page never changes it unasked."""
    seen = problem.varied(rules=(), wishes=()).blinded()
    always = (current, FIRST_GOAL, "wishes")
    return {goal: info for goal, info in GOALS.items() if goal in always or _served(seen, goal)}


def _served(problem: Problem, goal: Goal) -> bool:
    if not problem.students or not problem.companies:
        return not GOALS[goal].starts_from_plan
    if GOALS[goal].lacks(problem):
        return False
    sought = (stage for stage in stages_of(problem, Options(goal)) if stage.decisive)
    return any(not term.lacks() for stage in sought for term in stage.terms)
