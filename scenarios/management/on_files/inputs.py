"""From the files and options that the commands share to a problem."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Collection
from dataclasses import dataclass, replace

import solver
from scenarios.files import homes
from scenarios.files.blind import with_forbidden
from scenarios.files.choices import asks_for_choices, read_choices
from scenarios.files.companies import CompanyDirectory
from scenarios.files.earlier_rounds import read_rounds, with_earlier_rounds
from scenarios.files.errors import rows_text
from scenarios.files.pairs import read_pairs
from scenarios.files.pins import read_pins
from scenarios.files.plans import read_plan
from scenarios.files.roster import Roster, read_roster
from scenarios.files.rules import RuleEntry, RulesFile, outline_rules, read_rules
from scenarios.management.on_files import disk, read_options
from solver import InputError, Problem, Student
from solver.columns import Columns
from solver.doubts import find_doubts
from solver.suggestions import Tightness
from solver.validation import MAX_COMPANIES
from solver.wording import listing


@dataclass(frozen=True)
class Inputs:
    problem: Problem
    rules: RulesFile
    plan: dict[str, int] | None
    warnings: tuple[str, ...]
    roster: Roster

    def with_suggested_rules(self, tightness: Tightness = "normal") -> "Inputs":
        rules = solver.suggest_rules(self.problem, tightness)
        return replace(
            self,
            problem=replace(self.problem, rules=rules),
            rules=replace(self.rules, entries=tuple(map(RuleEntry, rules))),
        )


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("roster", metavar="ROSTER", help="a CSV file or workbook with a row for each student")
    add("--pairs", metavar="FILE", help="students to keep apart or together")
    add("--pins", metavar="FILE", help="a table of students to send to, or keep from, companies")
    add("--rules", metavar="FILE", help="a rules file; without one, tolerances are derived")
    add("--class-year", metavar="YEAR", type=int, help="the class to move, in a roster of several")
    add("--companies", metavar="N", type=company_count, help="use companies 1 to N")
    add(
        "--other-plan",
        metavar="PLAN",
        action="append",
        default=[],
        help="where another class in the roster is going (repeatable)",
    )
    add(
        "--earlier-plan",
        metavar="PLAN",
        action="append",
        default=[],
        help="a plan of an earlier year, whose company-mates count as old ones too (repeatable)",
    )
    read_options.add_arguments(parser)


def company_count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= MAX_COMPANIES:
        raise ArgumentTypeError(f"give a whole number from 1 to {MAX_COMPANIES:,}")
    return int(text)


def named_files(arguments: Namespace) -> list[str | None]:
    return [
        arguments.roster,
        arguments.pairs,
        arguments.pins,
        arguments.rules,
        *arguments.other_plan,
        *arguments.earlier_plan,
    ]


def load(
    arguments: Namespace, plan_file: str | None = None, exact: bool = True, locate: bool = False
) -> Inputs:
    """Home towns take a moment to look up, so that waits for `locate` or a rule that needs it."""
    rules, directory = RulesFile(file="Without a rules file"), CompanyDirectory()
    if arguments.rules is not None:
        toml = disk.read(arguments.rules)
        rules = outline_rules(toml, arguments.rules, directory)
    options, data = read_options.read_options(arguments), disk.read(arguments.roster)
    named = rules.columns
    roster = read_roster(data, arguments.roster, options, rules.scores, directory, named)
    warnings = [*roster.warnings, *directory.number_warnings()]
    pairs = _pairs(arguments, roster, data, warnings)
    plan = None if plan_file is None else _plan(arguments, plan_file, roster, exact, warnings)
    if arguments.rules is not None:
        rules = read_rules(toml, arguments.rules, directory)
        warnings += (f"{arguments.rules}: {each}" for each in directory.number_warnings())
    students, others = _split(roster, _class_year(roster, arguments.class_year, plan or ()))
    others = _as_planned(others, students, arguments, directory)
    warnings += (doubt.text for doubt in find_doubts(Columns(students)))
    if arguments.class_year and not any(entry.class_year for entry in roster.entries):
        warnings.append(f"{roster.file} gives no class years, so it is taken as one class.")
    if arguments.rules is not None and rules == RulesFile():
        warnings.append(f"{arguments.rules} sets nothing, so only company sizes are kept even.")
    if locate or homes.DISTANCE_COLUMN in rules.scores | named or rules.asks_for_homes:
        students, others = (homes.with_homes(s, rules.academy_zip) for s in (students, others))
        warnings += homes.home_warnings(students)
    rules = _with_companies(rules, roster, arguments.companies, plan)
    rules = replace(rules, names=replace(rules.names, of_companies=directory.names.of_companies))
    if rules.earlier_mates and not arguments.earlier_plan:
        warnings.append("earlier_mates has no effect here without --earlier-plan.")
    students = _with_history(_with_choices(students, rules, directory), arguments, directory)
    problem = replace(rules, blind=with_forbidden(rules.blind)).problem(
        students, pairs, others, roster.headers
    )
    if arguments.pins is not None:
        rules = _with_pins(rules, problem, arguments, directory, warnings)
        problem = problem.varied(pins=rules.pins)
    return Inputs(problem, rules, plan, (*warnings, *directory.number_warnings()), roster)


def _with_choices(
    students: tuple[Student, ...], rules: RulesFile, directory: CompanyDirectory
) -> tuple[Student, ...]:
    if not asks_for_choices(rules.wishes):
        return students
    directory.numbers.update(rules.companies or ())
    chosen = read_choices(students, directory)
    chosen.refuse_faults()
    return chosen.students


def _with_history(
    students: tuple[Student, ...], arguments: Namespace, directory: CompanyDirectory
) -> tuple[Student, ...]:
    alphas = [student.alpha for student in students]
    rounds = [
        each
        for name in arguments.earlier_plan
        for each in read_rounds(disk.read(name), name, alphas, directory, arguments.encoding)
    ]
    return with_earlier_rounds(students, rounds) if rounds else students


def _pairs(
    arguments: Namespace, roster: Roster, workbook: bytes, warnings: list[str]
) -> tuple[solver.Pair, ...]:
    if arguments.pairs is None and arguments.pairs_sheet is None:
        return ()
    if arguments.pairs is not None and arguments.pairs_sheet is not None:
        raise InputError("Give the pairs with --pairs or with --pairs-sheet, not with both.")
    name, sheet = arguments.pairs or roster.file, arguments.pairs_sheet
    data = workbook if arguments.pairs is None else disk.read(arguments.pairs)
    alphas = [student.alpha for student in roster.students]
    return read_pairs(data, name, alphas, arguments.encoding, sheet, warnings)


def _plan(
    arguments: Namespace, name: str, roster: Roster, exact: bool, warnings: list[str]
) -> dict[str, int]:
    names = {student.alpha: student.name for student in roster.students}
    checked = {alpha: each for alpha, each in names.items() if each and roster.numbered}
    data, encoding = disk.read(name), arguments.encoding
    return read_plan(data, name, names, encoding, exact, roster.companies, warnings, checked)


def _with_pins(
    rules: RulesFile,
    problem: Problem,
    arguments: Namespace,
    directory: CompanyDirectory,
    warnings: list[str],
) -> RulesFile:
    """A pin in the table takes the place of its student's pins in the rules file."""
    name, data, encoding = arguments.pins, disk.read(arguments.pins), arguments.encoding
    pins = read_pins(data, name, problem.alphas, problem.companies, directory, warnings, encoding)
    pinned = {pin.alpha for pin in pins}
    return replace(rules, pins=(*(pin for pin in problem.pins if pin.alpha not in pinned), *pins))


def _class_year(roster: Roster, wanted: int | None, planned: Collection[str]) -> int | None:
    """The class to place, or None when the roster is all one class."""
    years = sorted({entry.class_year for entry in roster.entries if entry.class_year})
    if wanted is not None and years and wanted not in years:
        found = f"It has {listing(years)}."
        raise InputError(f"{roster.file} has no class of {wanted}. {found} Correct --class-year.")
    if len(years) < 2:
        return None
    if blank := [entry.row for entry in roster.entries if entry.class_year is None]:
        raise InputError(f"{roster.file}, {rows_text(blank)}: the class year is missing. Add it.")
    in_plan = {entry.class_year for entry in roster.entries if entry.student.alpha in planned}
    if wanted is None and len(in_plan) != 1:
        raise InputError(
            f"{roster.file} has the classes of {listing(years)}. Choose one with --class-year."
        )
    return wanted or in_plan.pop()


def _split(roster: Roster, year: int | None) -> tuple[tuple[Student, ...], tuple[Student, ...]]:
    students = tuple(e.student for e in roster.entries if year in (None, e.class_year))
    return students, tuple(e.student for e in roster.entries if year not in (None, e.class_year))


def _as_planned(
    others: tuple[Student, ...],
    students: tuple[Student, ...],
    arguments: Namespace,
    directory: CompanyDirectory,
) -> tuple[Student, ...]:
    alphas = {other.alpha for other in others}
    planned: dict[str, int] = {}
    for name in arguments.other_plan:
        plan = read_plan(disk.read(name), name, alphas, arguments.encoding, False, directory)
        if alphas.isdisjoint(plan) or any(student.alpha in plan for student in students):
            raise InputError(f"{name} is not a plan for another class in the roster. Check it.")
        planned |= plan
    return tuple(replace(s, company=planned.get(s.alpha, s.company)) for s in others)


def _with_companies(
    rules: RulesFile, roster: Roster, count: int | None, plan: dict[str, int] | None
) -> RulesFile:
    if count:
        return replace(rules, companies=tuple(range(1, count + 1)))
    if rules.companies or any(student.company for student in roster.students):
        return rules
    if plan:
        return replace(rules, companies=tuple(sorted(set(plan.values()))))
    raise InputError(
        f"Nobody in {roster.file} has a company. Say how many there are with --companies N, or "
        "with companies = N in a rules file; or name their column with --column company=HEADER."
    )
