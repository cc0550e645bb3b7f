"""A minimising PuLP problem. Every difference between PuLP 3 and 4 is here or in `backends`."""

import functools
import math
from pathlib import Path
from typing import Any

import pulp

from solver.errors import InputError
from solver.milp import backends
from solver.milp.backends import DEFAULT_SOLVER, IS_PULP_3, NO_HEURISTICS, Outcome
from solver.milp.linear import Expression, Variable

MAX_TERMS = 6_000_000
INTERIOR_POINT = {"solver": "ipm", "run_crossover": "off"}
TERMS_PER_OBJECT = 3  # a variable or a row takes at least the memory of this many terms


class ModelTooLargeError(InputError):
    def __init__(self) -> None:
        super().__init__(
            f"This PuLP model would have more than {MAX_TERMS:,} terms, too many to build. "
            "Use the auto engine and the compact formulation, or a smaller class."
        )


_installed_solvers = functools.cache(backends.installed_solvers)  # asking can take a licence


def available_solvers() -> list[str]:
    return sorted(_installed_solvers(), key=lambda name: name != DEFAULT_SOLVER)


def solver_named(name: str) -> str:
    """PuLP's own name for a solver, given in any case; "cbc" is whichever CBC is installed."""
    if name.casefold() == DEFAULT_SOLVER.casefold():
        return DEFAULT_SOLVER
    available = available_solvers()
    spellings = [name, f"{name}_CMD", f"PULP_{name}_CMD", f"{name}_PY"]
    spellings += ["COIN_CMD"] if name.upper() == "CBC" else []
    for spelling in spellings:
        for known in available:
            if known.casefold() == spelling.casefold():
                return known
    raise InputError(f'No solver "{name}" is installed. Choose from: {", ".join(available)}.')


def _expression(terms: Expression) -> Any:
    return (pulp.LpAffineExpression if IS_PULP_3 else pulp.LpAffineExpression.from_list)(terms)


class Program:
    """No variable may stand twice in one list of terms."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.problem = pulp.LpProblem(name.replace("-", "_"), pulp.LpMinimize)
        self.variables = self.constraints = self._terms = 0
        # Stands in for constants, which solvers and file formats treat in different ways.
        self.one = self.variable("one", 1, 1)

    def expect(self, terms: float, objects: float = 0) -> None:
        """Refuse a model that is too large before its memory is taken."""
        if self._terms + terms + TERMS_PER_OBJECT * objects > MAX_TERMS:
            raise ModelTooLargeError

    def variable(
        self, name: str, low: float | None = 0, high: float | None = None, whole: bool = False
    ) -> Variable:
        self.variables += 1
        self._terms += TERMS_PER_OBJECT
        return self.problem.add_variable(name, low, high, "Integer" if whole else "Continuous")

    def require(
        self, name: str, terms: Expression, low: float = -math.inf, high: float = math.inf
    ) -> None:
        if not terms:
            if low <= 0 <= high:
                return
            terms, low, high = [(self.one, 1)], low + 1, high + 1
        sides = [("", pulp.LpConstraintEQ, low)]
        if low != high:
            sides = [("_min", pulp.LpConstraintGE, low), ("_max", pulp.LpConstraintLE, high)]
        for suffix, sense, end in sides:
            if math.isfinite(end):
                self.expect(len(terms))
                self._terms += len(terms) + TERMS_PER_OBJECT
                self.constraints += 1
                self.problem.addConstraint(_row(terms, sense, end), name + suffix)

    def minimise(self, terms: Expression) -> None:
        self.problem.setObjective(_expression(terms or [(self.one, 0)]))
        self.require("constant", [(self.one, 1)], 1, 1)

    def write(self, path: Path) -> None:
        (self.problem.writeMPS if path.suffix.lower() == ".mps" else self.problem.writeLP)(
            str(path)
        )

    def solve(
        self,
        solver: str,
        seconds: float,
        nodes: int | None = None,
        whole: bool = True,
        heuristics: bool = True,
        start: Expression | None = None,
        interior: bool = False,
    ) -> Outcome:
        """`nodes` limits HiGHS by work rather than time, so that its answer can be repeated.

        `start` gives values to some variables, from which HiGHS, Gurobi and CPLEX complete a first
        solution. Other solvers ignore it. With `interior`, HiGHS bounds a large model many times
        sooner, but a relaxation's solution is then no vertex.
        """
        if seconds <= 0:
            return Outcome(finished=False)
        for variable, initial in start or ():
            variable.setInitialValue(initial, check=False)
        if solver != DEFAULT_SOLVER:
            return backends.solve_with_other(solver, self.problem, seconds, whole, bool(start))
        options: dict[str, Any] = {} if nodes is None else {"mip_max_nodes": nodes}
        options |= {} if heuristics else NO_HEURISTICS
        options |= INTERIOR_POINT if interior else {}
        return backends.solve_with_highs(self.problem, seconds, whole, bool(start), options)


def _row(terms: Expression, sense: int, end: float) -> Any:
    expression = _expression(terms)
    if IS_PULP_3:
        return pulp.LpConstraint(expression, sense, rhs=end)  # its operators copy the terms
    if sense == pulp.LpConstraintEQ:
        return expression == end
    return expression >= end if sense == pulp.LpConstraintGE else expression <= end


def value(variable: Variable) -> float:
    return variable.varValue or 0.0
