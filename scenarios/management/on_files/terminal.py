"""What the commands say to a person."""

import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from scenarios.files.errors import quoted
from scenarios.files.evenness import span_text
from scenarios.files.schemas import name_part
from scenarios.files.summary import STATISTICS, headline, summary_rows
from scenarios.files.verdicts import (
    advice_text,
    bearing_text,
    plan_verdict,
    provenance,
    run_verdict,
)
from solver import Audit, Options, Problem, Progress, Result
from solver.columns import fold
from solver.result import Move, WishResult
from solver.wording import Names, listing, number, rule_text, sentence_case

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
    verdict = run_verdict(result, options)
    advice = " A longer --time-limit may do better." if verdict.time_may_help else ""
    if result.status == "no_plan":
        advice = " Raise --time-limit, or loosen the rules."
    return [
        f"{verdict.text}{advice} ({result.seconds:.2f} s)",
        *provenance(result),
        *section("Each part of the goal, in order:", map(_term_text, result.wishes)),
        *section("What clashes:", (conflict.text for conflict in result.conflicts)),
        *section("Any one of these mends it:", (fix.text for fix in result.fixes)),
        *section("The closest attempt still broke:", (each.text for each in result.still_broken)),
        *section("Moves:", (_move_text(move, names) for move in result.moves)),
    ]


def _term_text(term: WishResult) -> str:
    bound = "no bound" if term.bound is None else f"bound {number(term.bound, 4)}"
    figures = "" if term.idle else f" (value {number(term.value, 4)}, {bound})"
    return f"{term.title}{figures}. {term.text}"


def verdict_lines(problem: Problem, options: Options | None, audit: Audit) -> list[str]:
    verdict = plan_verdict(audit)
    advice = advice_text(problem, options, audit) if options else ""
    return [
        f"{verdict.heading}.",
        *filter(None, [verdict.comparison, verdict.remark, advice, bearing_text(problem, options)]),
        *section("What is broken:", (breach.text for breach in audit.breaches)),
        *section("Less even than today:", verdict.less_even),
    ]


def evenness_lines(audit: Audit) -> list[str]:
    """Every group and average, in the lowest and in the highest company."""
    rows = [("Lowest to highest company", "Today", "Plan", "Best", "Unknown")]
    for line in audit.evenness:
        today, plan, best = (span_text(line, span) for span in (line.today, line.plan, line.best))
        unknown = number(sum(line.counts.values())) if line.kind == "average" else ""
        rows.append((sentence_case(line.label), today, plan, best, unknown))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["", *("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)]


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
