"""Check a plan against the rules, and compare the companies before and after it."""

import json
from argparse import ArgumentParser, Namespace
from typing import get_args

import solver
from scenarios.files.reports import audit_json, verdict_json
from scenarios.management.on_files import Exit, disk, inputs, terminal
from solver import Audit, Options
from solver.options import Goal
from solver.validation import validate
from solver.wording import rule_text


def add_arguments(parser: ArgumentParser) -> None:
    inputs.add_arguments(parser)
    parser.add_argument("plan", metavar="PLAN", help="a file with alpha and new_company")
    parser.add_argument(
        "--goal",
        type=str.lower,
        choices=get_args(Goal),
        help="with any goal but min, a student who stays put breaks a rule",
    )
    parser.add_argument("--json", action="store_true", help="print the audit as one JSON object")


def run(arguments: Namespace) -> int:
    given = inputs.load(arguments, arguments.plan, locate=True)
    if arguments.rules is None:
        given = given.with_suggested_rules()
        terminal.say_derived(given.problem)
    warnings = [*given.warnings, *validate(given.problem)]
    terminal.warn(warnings)
    audit = solver.audit(given.problem, given.plan or {}, arguments.goal)
    options = Options(goal=arguments.goal) if arguments.goal else None
    if arguments.json:
        report = audit_json(audit, confidential=True) | {"warnings": warnings}
        report |= verdict_json(given.problem, options, audit)
        disk.write(None, f"{json.dumps(report, indent=2)}\n".encode())
    else:
        verdict = terminal.verdict_lines(given.problem, options, audit)
        print(*verdict, *_lines(audit), sep="\n", flush=True)
    return Exit.OK if audit.keeps_every_rule else Exit.RULE_BROKEN


def _lines(audit: Audit) -> list[str]:
    statuses = (
        f"{'kept  ' if check.kept else 'BROKEN'}  {rule_text(check.limit.rule, audit.names)}"
        for check in audit.checks
    )
    return [
        *terminal.evenness_lines(audit),
        *terminal.summary_lines(audit, with_teams=True),
        *terminal.section("Rules:", statuses),
    ]
