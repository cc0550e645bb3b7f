"""Print a rules file whose tolerances suit a roster. Pins and settings in --rules are kept."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import get_args

from scenarios.files.rules import write_rules
from scenarios.management.on_files import Exit, disk, inputs, terminal
from solver.suggestions import Tightness


def add_arguments(parser: ArgumentParser) -> None:
    inputs.add_arguments(parser)
    parser.add_argument(
        "--tightness",
        type=str.lower,
        choices=get_args(Tightness),
        default="normal",
        help="how much the companies may differ; default: normal",
    )
    parser.add_argument("--out", metavar="FILE", help="write the rules here")


def run(arguments: Namespace) -> int:
    disk.check_outputs([arguments.out], inputs.named_files(arguments))
    given = inputs.load(arguments).with_suggested_rules(arguments.tightness)
    terminal.warn(given.warnings)
    rules, companies = given.rules, given.problem.companies
    if max(companies) == len(companies):
        rules = replace(rules, companies=companies)
    disk.write(arguments.out, write_rules(rules).encode())
    return Exit.OK
