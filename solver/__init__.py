"""The mathematics of BRP: a frozen `Problem` in, a `Result` out. No database, no requests.

The names here are the public API, described in docs/python.md. Importing them is quick: the
compiled search and PuLP load on the first call that needs them.
"""

from solver.errors import InputError
from solver.evaluator.audit import Audit, audit
from solver.options import Options, Progress
from solver.problem import Pair, Pin, Problem, Rule, Waiver
from solver.result import Result
from solver.student import Student

__all__ = [
    "Audit",
    "InputError",
    "Options",
    "Pair",
    "Pin",
    "Problem",
    "Progress",
    "Result",
    "Rule",
    "Student",
    "Waiver",
    "audit",
]
