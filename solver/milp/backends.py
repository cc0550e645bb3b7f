"""Hands a PuLP problem to a solver, and reads what the solver has really established."""

import contextlib
import ctypes
import math
import os
import sys
import time
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import highspy
import pulp

IS_PULP_3 = not hasattr(pulp, "LpSolveStats")
DEFAULT_SOLVER = "HiGHS"
MOST_SECONDS = 1e8  # not every solver reads "inf"
# Where only a bound is wanted, HiGHS would spend most of its time looking for solutions.
NO_HEURISTICS = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
# How each solver is told to go on until no gap is left. By default most stop at 0.01%, and call
# that optimal. A solver that is not listed gives plans, but no proof that one is best.
ZERO_GAP: dict[str, dict[str, Any]] = {
    # PuLP 3 drops a `gapRel` of 0. An environment of our own gives the licence back at the end.
    "GUROBI": {"MIPGap": 0, "manageEnv": True},
    "GLPK_CMD": {"options": ["--mipgap", "0"]},
    **{
        name: {"gapRel": 0}
        for name in (
            *("PULP_CBC_CMD", "COIN_CMD", "CPLEX_PY", "CPLEX_CMD", "GUROBI_CMD"),
            *("HiGHS_CMD", "SCIP_CMD", "SCIP_PY"),
        )
    },
}
TAKES_A_START = ("GUROBI", "CPLEX_PY")


@dataclass(frozen=True)
class Outcome:
    """`objective` is None without a solution. `finished` means proven: optimal or infeasible.

    `failure` says why the solver could not be used, as when its licence does not cover the model.
    """

    finished: bool
    objective: float | None = None
    bound: float = -math.inf
    failure: str | None = None

    @property
    def infeasible(self) -> bool:
        return self.finished and self.objective is None


def installed_solvers() -> list[str]:
    with _silenced():
        return pulp.listSolvers(onlyAvailable=True)


class _HighsFromStart(pulp.HiGHS):
    """PuLP 3 has no warm start for HiGHS. HiGHS completes a start that leaves variables out."""

    def callSolver(self, lp: Any, **options: Any) -> Any:
        known = [(at, x.varValue) for at, x in enumerate(lp.variables()) if x.varValue is not None]
        columns, values = zip(*known, strict=True)
        lp.solverModel.setSolution(len(known), list(columns), list(values))
        return super().callSolver(lp, **options)


def solve_with_highs(
    problem: Any, seconds: float, whole: bool, started: bool, options: dict[str, Any]
) -> Outcome:
    """`started` says that variables hold the values to start from. `options` are HiGHS's own."""
    kind = _HighsFromStart if started else pulp.HiGHS
    solver = kind(gapRel=0, msg=False, timeLimit=min(seconds, MOST_SECONDS), mip=whole, **options)
    # PuLP 3 has no word for reaching the node limit, and raises once the values are in place.
    with contextlib.suppress(KeyError) if IS_PULP_3 else contextlib.nullcontext():
        problem.solve(solver)
    highs, states = problem.solverModel, highspy.HighsModelStatus
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in (states.kInfeasible, states.kUnboundedOrInfeasible):
        return Outcome(finished=True)
    solved = info.primal_solution_status == highspy.kSolutionStatusFeasible
    objective = info.objective_function_value if solved else None
    if status == states.kOptimal and objective is not None:
        return Outcome(True, objective, objective)
    return Outcome(False, objective, info.mip_dual_bound if whole else -math.inf)


def solve_with_other(
    name: str, problem: Any, seconds: float, whole: bool, started: bool
) -> Outcome:
    settings = {"msg": False, "timeLimit": min(seconds, MOST_SECONDS), "mip": whole}
    settings |= ZERO_GAP.get(name, {})
    settings |= {"warmStart": True} if started and name in TAKES_A_START else {}
    began = time.perf_counter()
    try:
        with _silenced():
            solver = pulp.getSolver(name, **settings)  # Gurobi's model lives as long as this does
            answer = problem.solve(solver)
            if whole and name in _READERS:
                return _READERS[name](problem.solverModel)
    except Exception as error:  # each solver has exceptions of its own, with no common base
        reason = " ".join(str(error).split()).rstrip(".") or type(error).__name__
        return Outcome(finished=False, failure=f"{name} could not solve the model: {reason}.")
    # CBC can call a model infeasible when it has only run out of time.
    in_time = time.perf_counter() - began < 0.95 * seconds
    return _read_pulp(problem, answer, in_time, exact=name in ZERO_GAP or not whole)


def _read_pulp(problem: Any, answer: Any, in_time: bool, exact: bool) -> Outcome:
    if IS_PULP_3:
        solved, optimal = problem.sol_status in (1, 2), problem.sol_status == 1
        infeasible = answer == pulp.LpStatusInfeasible
    else:
        solved, optimal = answer.has_solution, answer.status == pulp.LpSolveStatus.Optimal
        infeasible = answer.status == pulp.LpSolveStatus.Infeasible
    if not solved:
        return Outcome(finished=infeasible and in_time)
    objective = sum((x.varValue or 0.0) * weight for x, weight in problem.objective.items())
    proven = optimal and in_time and exact
    return Outcome(proven, objective, objective if proven else -math.inf)


def _read_gurobi(model: Any) -> Outcome:
    """PuLP 3 drops Gurobi's bound, and the plan that it holds when time runs out."""
    from gurobipy import GRB

    if model.Status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD):
        return Outcome(finished=True)
    if not model.SolCount:
        return Outcome(finished=False)
    optimal = model.Status == GRB.OPTIMAL
    return Outcome(optimal, model.ObjVal, model.ObjVal if optimal else model.ObjBound)


def _read_cplex(model: Any) -> Outcome:
    """PuLP 3 drops CPLEX's bound, and reads "no plan yet" as "impossible"."""
    solution, states = model.solution, model.solution.status
    status = solution.get_status()
    if status in (states.MIP_infeasible, states.MIP_infeasible_or_unbounded):
        return Outcome(finished=True)
    if not solution.is_primal_feasible():
        return Outcome(finished=False)
    objective = solution.get_objective_value()
    optimal = status in (states.MIP_optimal, states.optimal_tolerance)  # within 1e-6, absolute
    return Outcome(optimal, objective, objective if optimal else solution.MIP.get_best_objective())


_READERS = {"GUROBI": _read_gurobi, "CPLEX_PY": _read_cplex}


@contextlib.contextmanager
def _silenced() -> Iterator[None]:
    """Solvers print banners from Python and from C, and standard output may be carrying a plan."""
    sys.stdout.flush()
    with open(os.devnull, "w") as nowhere, warnings.catch_warnings():  # noqa: PTH123
        warnings.simplefilter("ignore")
        kept = os.dup(1)
        os.dup2(nowhere.fileno(), 1)
        try:
            with contextlib.redirect_stdout(nowhere):
                yield
        finally:
            if os.name == "posix":
                ctypes.CDLL(None).fflush(None)
            os.dup2(kept, 1)
            os.close(kept)
