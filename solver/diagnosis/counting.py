"""Clashes that arithmetic alone shows, each with its sum written out."""

from solver.diagnosis.head_counts import head_count_conflicts
from solver.diagnosis.people import chains_with_couples, stranded_students
from solver.diagnosis.ratios import class_wide_conflicts, share_conflicts
from solver.options import Goal
from solver.problem import Problem
from solver.result import Conflict


def count_conflicts(problem: Problem, goal: Goal = "all") -> list[Conflict]:
    """Takes milliseconds. Finding nothing does not show that a plan exists."""
    return [
        *head_count_conflicts(problem),
        *class_wide_conflicts(problem),
        *share_conflicts(problem),
        *stranded_students(problem, goal),
        *chains_with_couples(problem),
    ]
