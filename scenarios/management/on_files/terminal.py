"""What the commands say to a person."""

import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from scenarios.files.errors import quoted
from scenarios.files.schemas import name_part
from scenarios.files.summary import STATISTICS, headline, summary_rows
from solver import Audit, Options, Problem, Progress, Result
from solver.columns import fold
from solver.goals import verdict
from solver.result import Move
from solver.wording import Names, listing, number, rule_text

PATIENCE_SECONDS = 3
LINE_WIDTH = 76
USED_OTHERWISE = {"stay_in_battalion", "home_zip", "home_distance"}


def say(*lines: str) -> None:
    for line in lines:
        print(line, file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    say(*(f"Warning: {warning}" for warning in warnings))


def section(heading: str, items: Iterable[str]) -> list[str]:
    lines = [f"  - {item}" for item in items]
    return ["", heading, *lines] if lines else []


def say_derived(problem: Problem) -> None:
    heading = "There is no rules file, so these tolerances were derived from the roster:"
    say(*section(heading, (rule_text(rule, problem.names) for rule in problem.rules))[1:])
    used = {rule.column for rule in problem.rules} | set(map(fold, problem.weights))
    columns = (
        name
        for name in problem.columns.names
        if problem.columns.counts(name) and not name_part(name)
    )
    if unused := [name for name in columns if fold(name) not in used | USED_OTHERWISE]:
        say(f"No rule or weight uses the columns {listing(map(quoted, unused))}.")
    say("To change the rules, save the output of `brp suggest-rules` and pass it as --rules.", "")


@contextmanager
def explaining_delay(reason: str) -> Iterator[None]:
    timer = threading.Timer(PATIENCE_SECONDS, say, [reason])
    timer.start()
    try:
        yield
    finally:
        timer.cancel()


def show_progress(progress: Progress) -> None:
    figures = (("best", progress.best), ("bound", progress.bound))
    known = "".join(f"  {name} {number(value)}" for name, value in figures if value is not None)
    _rewrite_line(f"{progress.seconds:5.1f} s  {progress.phase}{known}")


def clear_progress() -> None:
    _rewrite_line("")


def _rewrite_line(text: str) -> None:
    if sys.stderr.isatty():
        print(f"\r{text:{LINE_WIDTH}.{LINE_WIDTH}}\r", end="", file=sys.stderr, flush=True)


def result_lines(result: Result, options: Options, names: Names) -> list[str]:
    advice = " Raise --time-limit, or loosen the rules." if result.status == "no_plan" else ""
    return [
        f"{verdict(result, options)}{advice} ({result.seconds:.2f} s)",
        *section("What clashes:", (conflict.text for conflict in result.conflicts)),
        *section("Any one of these mends it:", (fix.text for fix in result.fixes)),
        *section("The closest attempt still broke:", (each.text for each in result.still_broken)),
        *section("Moves:", (_move_text(move, names) for move in result.moves)),
    ]


def _move_text(move: Move, names: Names) -> str:
    source = "" if move.source is None else f" from {names.name(move.source)}"
    target = "" if move.target is None else f" to {names.name(move.target)}"
    return f"{move.alpha}{source}{target}: {move.text}"


def summary_lines(audit: Audit, with_teams: bool) -> list[str]:
    """The paper's table: each figure's statistics over the companies, before and after."""
    rows = summary_rows([m for m in audit.metrics if with_teams or ":sport" not in m.key])
    width = max(len(row.label) for row in rows)
    lines = ["", *(f"{name}: {count:,}" for name, count in headline(audit).items()), ""]
    lines.append(f"{'Over the companies':{width + 8}}" + "".join(f"{s:>10}" for s in STATISTICS))
    for above, row in zip([None, *rows], rows, strict=False):
        label = "" if above and above.label == row.label else row.label
        figures = "".join(f" {value:9,.2f}" for value in row.statistics)
        lines.append(f"{label:{width}}  {row.when:6}{figures}")
    return lines
