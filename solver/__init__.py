"""The mathematics of BRP: a frozen `Problem` in, a `Result` out. No database, no requests.

The names here are the public API, described in docs/python.md. Importing them is quick: the
compiled search, PuLP and pandas load on the first call that needs them.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from solver.errors import InputError
from solver.evaluator.audit import Audit, audit
from solver.options import Options, Progress
from solver.problem import Pair, Pin, Problem, Rule, Waiver, Wish
from solver.result import Result
from solver.student import Student
from solver.suggestions import suggest_rules

if TYPE_CHECKING:
    from solver.frames import audit_dataframe, plan_dataframe, problem_from_dataframe
    from solver.milp.program import available_solvers
    from solver.solving import solve, warm_up, write_model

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
    "Wish",
    "audit",
    "audit_dataframe",
    "available_solvers",
    "plan_dataframe",
    "problem_from_dataframe",
    "solve",
    "suggest_rules",
    "warm_up",
    "write_model",
]

_LOADED_ON_USE = {
    "audit_dataframe": "solver.frames",
    "plan_dataframe": "solver.frames",
    "problem_from_dataframe": "solver.frames",
    "available_solvers": "solver.milp.program",
    "solve": "solver.solving",
    "warm_up": "solver.solving",
    "write_model": "solver.solving",
}


def __getattr__(name: str) -> object:
    if name not in _LOADED_ON_USE:
        raise AttributeError(f"module 'solver' has no attribute '{name}'")
    return getattr(import_module(_LOADED_ON_USE[name]), name)
