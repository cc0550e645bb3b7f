"""A minimising PuLP problem. Every difference between PuLP 3 and 4 is in this file."""

import contextlib
import math
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import pulp

from solver.errors import InputError

IS_PULP_3 = not hasattr(pulp, "LpSolveStats")
DEFAULT_SOLVER = "HiGHS"
MAX_TERMS = 6_000_000
TERMS_PER_OBJECT = 3  # a variable or a row takes at least the memory of this many terms
MOST_SECONDS = 1e8  # not every solver reads "inf"
# Where only a bound is wanted, HiGHS would spend most of its time looking for solutions.
NO_HEURISTICS = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}

Variable = Any
Terms = list[tuple[Variable, float]]


class ModelTooLargeError(InputError):
    def __init__(self) -> None:
        super().__init__(
            f"This PuLP model would have more than {MAX_TERMS:,} terms, too many to build. "
            "Use the auto engine and the compact formulation, or a smaller class."
        )


@dataclass(frozen=True)
class Outcome:
    """`objective` is None without a solution. `finished` means proven: optimal or infeasible."""

    finished: bool
    objective: float | None = None
    bound: float = -math.inf

    @property
    def infeasible(self) -> bool:
        return self.finished and self.objective is None


def available_solvers() -> list[str]:
    return sorted(pulp.listSolvers(onlyAvailable=True), key=lambda name: name != DEFAULT_SOLVER)


def solver_named(name: str) -> str:
    """PuLP's own name for a solver, given in any case; "cbc" is whichever CBC is installed."""
    if name.casefold() == DEFAULT_SOLVER.casefold():
        return DEFAULT_SOLVER
    available = available_solvers()
    spellings = [name, f"{name}_CMD", f"PULP_{name}_CMD", "COIN_CMD" * (name.upper() == "CBC")]
    for spelling in spellings:
        for known in available:
            if known.casefold() == spelling.casefold():
                return known
    raise InputError(f'No solver "{name}" is installed. Choose from: {", ".join(available)}.')


def _expression(terms: Terms) -> Any:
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
        self, name: str, terms: Terms, low: float = -math.inf, high: float = math.inf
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

    def minimise(self, terms: Terms) -> None:
        self.problem.setObjective(_expression(terms or [(self.one, 0)]))
        self.require("constant", [(self.one, 1)], 1, 1)
        self._objective = terms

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
    ) -> Outcome:
        """`nodes` limits HiGHS by work rather than time, so that its answer can be repeated."""
        if seconds <= 0:
            return Outcome(finished=False)
        settings = {"msg": False, "timeLimit": min(seconds, MOST_SECONDS), "mip": whole}
        if solver == DEFAULT_SOLVER:
            settings |= {} if nodes is None else {"mip_max_nodes": nodes}
            settings |= {} if heuristics else NO_HEURISTICS
            return self._solve_with_highs(pulp.HiGHS(gapRel=0, **settings), whole)
        return self._solve_with(pulp.getSolver(solver, **settings), seconds)

    def _solve_with_highs(self, solver: Any, whole: bool) -> Outcome:
        # PuLP 3 has no word for reaching the node limit, and raises once the values are in place.
        with contextlib.suppress(KeyError) if IS_PULP_3 else contextlib.nullcontext():
            self.problem.solve(solver)
        highs, states = self.problem.solverModel, highspy.HighsModelStatus
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (states.kInfeasible, states.kUnboundedOrInfeasible):
            return Outcome(finished=True)
        solved = info.primal_solution_status == highspy.kSolutionStatusFeasible
        objective = info.objective_function_value if solved else None
        if status == states.kOptimal and objective is not None:
            return Outcome(True, objective, objective)
        return Outcome(False, objective, info.mip_dual_bound if whole else -math.inf)

    def _solve_with(self, solver: Any, seconds: float) -> Outcome:
        started = time.perf_counter()
        try:
            answer = self.problem.solve(solver)
        except pulp.PulpSolverError as error:
            raise InputError(f"{solver.name} failed: {error}. Try {DEFAULT_SOLVER}.") from error
        if IS_PULP_3:
            solved, optimal = self.problem.sol_status in (1, 2), self.problem.sol_status == 1
            infeasible = answer == pulp.LpStatusInfeasible
        else:
            solved, optimal = answer.has_solution, answer.status == pulp.LpSolveStatus.Optimal
            infeasible = answer.status == pulp.LpSolveStatus.Infeasible
        # CBC can call a model infeasible when it has only run out of time.
        in_time = time.perf_counter() - started < 0.95 * seconds
        if not solved:
            return Outcome(finished=infeasible and in_time)
        objective = sum(value(variable) * weight for variable, weight in self._objective)
        proven = optimal and in_time
        return Outcome(proven, objective, objective if proven else -math.inf)


def _row(terms: Terms, sense: int, end: float) -> Any:
    expression = _expression(terms)
    if IS_PULP_3:
        return pulp.LpConstraint(expression, sense, rhs=end)  # its operators copy the terms
    if sense == pulp.LpConstraintEQ:
        return expression == end
    return expression >= end if sense == pulp.LpConstraintGE else expression <= end


def value(variable: Variable) -> float:
    return variable.varValue or 0.0


def scaled(terms: Iterable[tuple[Variable, float]], factor: float) -> Terms:
    return [(variable, weight * factor) for variable, weight in terms]
