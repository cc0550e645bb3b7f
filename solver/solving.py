"""From a problem to a checked result."""

from dataclasses import replace
from pathlib import Path

from solver.causes import explain_moves
from solver.clock import Clock
from solver.compiled import Compiled
from solver.diagnosis.as_wishes import fix_for_clash, fix_for_closest
from solver.diagnosis.clash import certain_clash, fails_by_counting, likely_clash, proven_clash
from solver.diagnosis.demands import Case, Demand
from solver.diagnosis.fixes import diagnose
from solver.engines.attempt import Attempt
from solver.engines.auto import run_auto
from solver.engines.modelling import confirm, solve_full_model
from solver.errors import InputError
from solver.evaluator import figures
from solver.evaluator.rules import find_breaches
from solver.goals import GOALS, default_goal, stages_of
from solver.judging import wish_results
from solver.milp.models import single_model
from solver.milp.program import ModelTooLargeError, solver_named
from solver.options import OnProgress, Options
from solver.problem import Problem
from solver.result import Message, Result
from solver.search.kernels.arrays import RULES
from solver.search.searcher import Searcher
from solver.search.warming import call_every_kernel
from solver.validation import validate, validate_options

SECONDS_FOR_CLOSEST = 1


def solve(
    problem: Problem, options: Options | None = None, on_progress: OnProgress | None = None
) -> Result:
    """Find the best plan for the goal, or show why there is none. Bad input raises `InputError`."""
    options = options or Options(default_goal(problem))
    clock = Clock(options.time_limit, on_progress)
    warnings = (*validate(problem), *validate_options(problem, options))
    options = replace(options, solver=solver_named(options.solver))
    clock.report("counting")
    case = Case(problem.blinded(), problem.must_leave(options.goal))
    if fails_by_counting(case):
        result = _impossible(case, likely_clash(case, clock), options, clock)
    else:
        result = _run_engine(case, options, clock)
    return replace(result, seconds=clock.elapsed, warnings=(*warnings, *result.warnings))


def write_model(problem: Problem, options: Options, path: str | Path) -> None:
    """Write the goal's full model as LP or MPS, by the path's ending. It names no student."""
    if Path(path).suffix.lower() not in (".lp", ".mps"):
        raise InputError(f"Cannot tell the format of {Path(path).name}. End it in .lp or .mps.")
    validate(problem)
    validate_options(problem, options)
    problem = problem.blinded()
    stages = [stage for stage in stages_of(problem, options) if stage.decisive]
    single_model(Compiled(problem, options.goal), options, stages).write(Path(path))


def warm_up() -> None:
    """Compile the search, or load it from disk, so that no run has to wait for that."""
    call_every_kernel()


def _run_engine(case: Case, options: Options, clock: Clock) -> Result:
    attempt = Attempt(Compiled(case.problem, options.goal), options, clock)
    if options.engine == "milp":
        solve_full_model(attempt, attempt.decisive, clock)
    else:
        run_auto(attempt)
        if options.engine == "full" and attempt.where is not None:
            _check_with_full_model(attempt)
        confirm(attempt)
    if attempt.impossible:
        clash = attempt.clash or proven_clash(case, clock.share(0.3))
        return _impossible(case, clash or certain_clash(case, clock.share(0.5)), options, clock)
    if attempt.view is None:
        return _no_plan(attempt)
    plan, flows = dict(attempt.view.plan), attempt.view.flows
    return Result(
        "optimal" if attempt.optimal else "feasible",
        plan,
        attempt.objective,
        attempt.bound,
        stayers=figures.stayers_in(flows),
        pairs=figures.pairs_among(flows.values()),
        warnings=tuple(dict.fromkeys(attempt.warnings)),
        moves=explain_moves(case.problem, plan) if GOALS[options.goal].starts_from_plan else (),
        model=attempt.model,
        wishes=wish_results(attempt.stages, attempt.view, attempt.term_bounds()),
        found_by=attempt.found_by,
        proof=attempt.proof,
    )


def _check_with_full_model(attempt: Attempt) -> None:
    try:
        solve_full_model(attempt, attempt.decisive, attempt.clock, unaided=True)
    except ModelTooLargeError:
        attempt.warnings.append("The full PuLP model is too large to build for this class.")


def _impossible(case: Case, clash: list[Demand], options: Options, clock: Clock) -> Result:
    clock.report("diagnosing")
    found = diagnose(case, clash, clock)
    fixes = (*found.fixes, *fix_for_clash(case, options, found.conflicts, found.fixes, clock))
    unfixed = "No loosening that works was found in time. Loosen the rules named, or allow longer."
    warnings = () if fixes else (unfixed,)
    return Result("infeasible", conflicts=found.conflicts, fixes=fixes, warnings=warnings)


def _no_plan(attempt: Attempt) -> Result:
    compiled, options, where = attempt.compiled, attempt.options, attempt.closest
    if where is None:  # a model that runs out of time leaves nothing to look at
        searcher = Searcher(compiled, [], options.seed)
        searcher.work_on(RULES, 0)
        searcher.run(1, Clock(SECONDS_FOR_CLOSEST))
        where = searcher.best.where
    closest = compiled.plan(where)
    breaches = find_breaches(compiled.problem, closest, options.goal)
    return Result(
        "no_plan",
        bound=attempt.bound,
        still_broken=tuple(Message(text=each.text, redacted=each.redacted) for each in breaches),
        fixes=fix_for_closest(compiled.problem, options, closest),
        warnings=() if breaches else ("The auto engine finds a plan for these rules. Try it.",),
    )
