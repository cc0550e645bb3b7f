"""Make a plan from a roster. The plan goes to standard output, the summary to standard error."""

import json
import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from pathlib import Path
from typing import get_args

import solver
from scenarios.files.exports import plan_csv, plan_rows
from scenarios.files.own_columns import roster_sheet
from scenarios.files.reports import Json, result_json, verdict_json
from scenarios.files.roster import Roster
from scenarios.files.rules import RuleEntry, write_rules
from scenarios.management.on_files import Exit, disk, inputs, terminal
from scenarios.management.on_files.inputs import Inputs
from solver import Audit, InputError, Options, Problem, Result
from solver.goals import GOALS, default_goal
from solver.options import Balance, Engine, Formulation, Goal
from solver.terms.varied_homes import VariedHomes
from solver.validation import validate

FAILURES = {"infeasible": Exit.IMPOSSIBLE, "no_plan": Exit.OUT_OF_TIME}
COMPILING = "Preparing the search. The first run compiles it; later runs start quickly."


def add_arguments(parser: ArgumentParser) -> None:
    inputs.add_arguments(parser)
    add, usual = parser.add_argument, Options()
    add(
        "--goal",
        type=str.lower,
        choices=get_args(Goal),
        help=f"default: {usual.goal}, or wishes if there are any",
    )
    add("--from-plan", metavar="PLAN", help="the plan to mend; implies --goal repair")
    for name, kind, meaning in (
        ("balance", Balance, "what the goal dev evens out"),
        (
            "engine",
            Engine,
            "milp solves the PuLP model alone; full solves it from the search's plan",
        ),
        ("formulation", Formulation, "the form of the PuLP model"),
    ):
        default = getattr(usual, name)
        help_text = f"{meaning}; default: {default}"
        add(f"--{name}", type=str.lower, choices=get_args(kind), default=default, help=help_text)
    add("--solver", metavar="NAME", default=usual.solver, help="any that PuLP finds; %(default)s")
    limit = usual.time_limit
    add("--time-limit", metavar="SECONDS", type=_seconds, default=limit, help=f"default: {limit:g}")
    add("--seed", metavar="N", type=int, default=usual.seed, help="one seed gives one plan")
    add("--out", metavar="PLAN", help="write the plan here: CSV, or a workbook if named .xlsx")
    add("--own-columns", action="store_true", help="write the roster, plus the new company")
    add("--json", action="store_true", help="print the result as one JSON object")
    add("--relaxed-rules", metavar="FILE", help="if the rules clash, write the nearest that work")
    add("--write-model", metavar="FILE", help="also write the PuLP model, as .lp or .mps")


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds < math.inf:
        raise ArgumentTypeError("give a number of seconds above 0")
    return seconds


def run(arguments: Namespace) -> int:
    options = _options(arguments)
    disk.check_outputs(
        [arguments.out, arguments.relaxed_rules, arguments.write_model],
        [*inputs.named_files(arguments), arguments.from_plan],
    )
    needs_homes = GOALS[options.goal].has_term(VariedHomes)
    given = inputs.load(arguments, arguments.from_plan, False, locate=needs_homes)
    terminal.warn(given.warnings)
    if arguments.rules is None:
        given = given.with_suggested_rules()
        terminal.say_derived(given.problem)
    problem = replace(given.problem, from_plan=given.plan)
    if not (arguments.goal or arguments.from_plan):
        options = replace(options, goal=default_goal(problem))
    validate(problem)
    if arguments.write_model:
        with disk.replacing(arguments.write_model) as path:
            solver.write_model(problem, options, path)
    result = _solve(problem, options)
    terminal.warn(result.warnings)
    terminal.say(*terminal.result_lines(result, options, problem.names))
    judged: Json = {}
    if result.plan is not None:
        audit = solver.audit(problem, result.plan, options.goal)
        terminal.say("", *terminal.verdict_lines(problem, options, audit))
        _deliver(arguments, given.roster, problem, result.plan, audit)
        judged = verdict_json(problem, options, audit)
    if arguments.relaxed_rules:
        _write_relaxed(arguments.relaxed_rules, given, result)
    if arguments.json:
        warned = replace(result, warnings=given.warnings + result.warnings)
        _print_json(arguments, problem, warned, judged)
    return FAILURES.get(result.status, Exit.OK)


def _options(arguments: Namespace) -> Options:
    goal = arguments.goal or ("repair" if arguments.from_plan else Options.goal)
    if GOALS[goal].starts_from_plan != bool(arguments.from_plan):
        raise InputError("--goal repair and --from-plan PLAN go together. Give both or neither.")
    if arguments.write_model and Path(arguments.write_model).suffix.lower() not in (".lp", ".mps"):
        raise InputError(f"Cannot write a model as {arguments.write_model}. End it in .lp or .mps.")
    names = ("balance", "engine", "formulation", "solver", "time_limit", "seed")
    return Options(goal=goal, **{name: getattr(arguments, name) for name in names})


def _solve(problem: Problem, options: Options) -> Result:
    with terminal.explaining_delay(COMPILING):
        solver.warm_up()
    try:
        return solver.solve(problem, options, terminal.show_progress)
    finally:
        terminal.clear_progress()


def _deliver(
    arguments: Namespace, roster: Roster, problem: Problem, plan: dict[str, int], audit: Audit
) -> None:
    if arguments.out or not arguments.json:
        disk.write(arguments.out, _plan_file(arguments, roster, problem, plan, audit))
    terminal.say(*terminal.summary_lines(audit, with_teams=False))
    if arguments.out:
        terminal.say("", f"The plan is in {arguments.out}.")


def _plan_file(
    arguments: Namespace, roster: Roster, problem: Problem, plan: dict[str, int], audit: Audit
) -> bytes:
    own = roster_sheet(roster, plan, problem.names) if arguments.own_columns else None
    if not (arguments.out or "").lower().endswith(".xlsx"):
        return own.as_csv() if own else plan_csv(problem, plan)
    # The libraries for workbooks are slow to load.
    from scenarios.files.own_workbook import own_workbook
    from scenarios.files.plan_workbook import plan_workbook

    title = f"Plan for {Path(arguments.roster).name}"
    if own:
        return own_workbook(own, title)
    return plan_workbook(problem, plan, audit, title, confidential=True)


def _write_relaxed(name: str, given: Inputs, result: Result) -> None:
    if not result.fixes:
        reason = "the rules need no loosening" if result.plan else "no loosening was found in time"
        terminal.say("", f"{name} was not written: {reason}.")
        return
    relaxed = result.fixes[0].apply(given.problem)
    switched_off = (entry for entry in given.rules.entries if not entry.enabled)
    entries = (*map(RuleEntry, relaxed.rules), *switched_off)
    rules = replace(
        given.rules,
        entries=entries,
        pins=relaxed.pins,
        waivers=relaxed.waivers,
        wishes=relaxed.wishes,
    )
    disk.write(name, write_rules(rules).encode())
    terminal.say("", f"The rules with the first of these changes are in {name}.")


def _print_json(arguments: Namespace, problem: Problem, result: Result, judged: Json) -> None:
    report = result_json(result, confidential=True, names=problem.names) | judged
    if result.plan is not None and not arguments.out:
        report["assignments"] = plan_rows(problem, result.plan)
    disk.write(None, f"{json.dumps(report, indent=2)}\n".encode())
