"""From a problem to a checked result."""

from dataclasses import replace
from pathlib import Path

from solver.bounds import arithmetic_bound
from solver.causes import explain_moves
from solver.clock import Clock
from solver.compiled import Compiled
from solver.diagnosis.clash import certain_clash, fails_by_counting, likely_clash, proven_clash
from solver.diagnosis.demands import Case, Demand
from solver.diagnosis.fixes import diagnose
from solver.engines.attempt import Attempt
from solver.engines.auto import run_auto
from solver.errors import InputError
from solver.evaluator import figures
from solver.evaluator.rules import find_breaches
from solver.milp.models import all_choices, build_model
from solver.milp.program import solver_named
from solver.options import OnProgress, Options
from solver.problem import Problem
from solver.result import Message, Result
from solver.search.searcher import ANY_COST, Searcher
from solver.search.warming import call_every_kernel
from solver.validation import validate, validate_options

SECONDS_FOR_CLOSEST = 1


def solve(
    problem: Problem, options: Options | None = None, on_progress: OnProgress | None = None
) -> Result:
    """Find the best plan for the goal, or show why there is none. Bad input raises `InputError`."""
    options = options or Options()
    clock = Clock(options.time_limit, on_progress)
    warnings = validate(problem)
    validate_options(problem, options)
    options = replace(options, solver=solver_named(options.solver))
    clock.report("counting")
    case = Case(problem, must_leave=options.goal != "min")
    if fails_by_counting(case):
        result = _impossible(case, likely_clash(case, clock), clock)
    else:
        result = _run_engine(case, options, clock)
    return replace(result, seconds=clock.elapsed, warnings=(*warnings, *result.warnings))


def write_model(problem: Problem, options: Options, path: str | Path) -> None:
    """Write the goal's full model as LP or MPS, by the path's ending. It names no student."""
    if Path(path).suffix.lower() not in (".lp", ".mps"):
        raise InputError(f"Cannot tell the format of {Path(path).name}. End it in .lp or .mps.")
    validate(problem)
    validate_options(problem, options)
    compiled = Compiled(problem, options.goal)
    bound = arithmetic_bound(compiled, options)
    build_model(compiled, options, all_choices(compiled), bound).program.write(Path(path))


def warm_up() -> None:
    """Compile the search, or load it from disk, so that no run has to wait for that."""
    call_every_kernel()


def _run_engine(case: Case, options: Options, clock: Clock) -> Result:
    attempt = Attempt(Compiled(case.problem, options.goal), options, clock)
    if options.engine == "milp":
        attempt.solve_full_model()
    else:
        run_auto(attempt)
    if attempt.impossible:
        clash = attempt.clash or proven_clash(case, clock.share(0.3))
        return _impossible(case, clash or certain_clash(case, clock.share(0.5)), clock)
    if attempt.where is None or attempt.value is None:
        broken = _still_broken(attempt)
        hint = () if broken else ("The auto engine finds a plan for these rules. Try it.",)
        return Result("no_plan", bound=attempt.bound, still_broken=broken, warnings=hint)
    plan = attempt.compiled.plan(attempt.where)
    flows = figures.flows(case.problem, plan)
    return Result(
        "optimal" if attempt.optimal else "feasible",
        plan,
        attempt.value.objective,
        attempt.value.objective if attempt.meets_bound else attempt.bound,
        stayers=figures.stayers_in(flows),
        pairs=figures.pairs_among(flows.values()),
        warnings=tuple(attempt.warnings),
        moves=explain_moves(case.problem, plan) if options.goal == "repair" else (),
        model=attempt.model,
    )


def _impossible(case: Case, clash: list[Demand], clock: Clock) -> Result:
    clock.report("diagnosing")
    found = diagnose(case, clash, clock)
    unfixed = "No loosening that works was found in time. Loosen the rules named, or allow longer."
    warnings = () if found.fixes else (unfixed,)
    return Result("infeasible", conflicts=found.conflicts, fixes=found.fixes, warnings=warnings)


def _still_broken(attempt: Attempt) -> tuple[Message, ...]:
    compiled, closest = attempt.compiled, attempt.closest
    if closest is None:  # a model that runs out of time leaves nothing to look at
        searcher = Searcher(compiled, attempt.options.seed)
        searcher.run(ANY_COST, 1, Clock(SECONDS_FOR_CLOSEST))
        closest = searcher.best.where
    breaches = find_breaches(compiled.problem, compiled.plan(closest), attempt.options.goal)
    return tuple(Message(text=each.text, redacted=each.redacted) for each in breaches)
