"""The solver's answers as a reader without the confidential permission may see them."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import TypeVar

from scenarios.models.recording import confidential_columns
from solver import Audit, Problem, Result
from solver.columns import Subject, fold
from solver.evaluator.adjust import Preview, Swap
from solver.evaluator.metrics import Metric
from solver.evaluator.rules import Breach
from solver.problem import CONFIDENTIAL_COLUMNS
from solver.result import Conflict, Fix, Message, WishResult

T = TypeVar("T")
M = TypeVar("M", bound=Message)
WITHHELD = "This may tell of a confidential column."


def shown_texts(messages: Iterable[Message], confidential: bool) -> list[str]:
    """Each text once, so that repeats do not count the confidential ones."""
    return list(dict.fromkeys(message.shown(confidential) for message in messages))


def redact_breaches(breaches: Iterable[Breach], text: str) -> tuple[Breach, ...]:
    """One stand-in for all confidential breaches, which tells neither their kind nor place."""
    breaches = tuple(breaches)
    in_the_open = tuple(breach for breach in breaches if breach.redacted is None)
    if len(in_the_open) == len(breaches):
        return breaches
    return (*in_the_open, Breach(text=text, redacted=text, kind="limit", company=0))


def redact_audit(audit: Audit, problem: Problem, hide_race: bool) -> Audit:
    """Of race, at most the largest group's figures stay, as in the paper.

    A small group's figures before and after would point at who went from where to where.
    """
    columns = problem.columns
    groups = (
        columns.group(of) for name in CONFIDENTIAL_COLUMNS for of in columns.expand(f"{name}:*")
    )
    largest = max(groups, key=len, default=None)

    def shown(of: str, confidential: bool) -> bool:
        return not confidential or (not hide_race and columns.group(of) == largest)

    def subject(metric: Metric) -> str:
        return metric.key.partition(":")[2].removesuffix(":brigade")

    return replace(
        audit.withholding(not hide_race, also=confidential_columns()),
        breaches=redact_breaches(audit.breaches, "A confidential rule is broken."),
        checks=tuple(c for c in audit.checks if shown(c.limit.rule.of, c.limit.confidential)),
        metrics=tuple(m for m in audit.metrics if shown(subject(m), m.confidential)),
        balance=_open_scores(audit.balance),
        balance_before=_open_scores(audit.balance_before),
    )


def _open_scores(by_score: dict[str, T]) -> dict[str, T]:
    """What one move does to the balance of a score tells that student's own."""
    hidden = confidential_columns() if by_score else ()
    return {score: each for score, each in by_score.items() if fold(score) not in hidden}


def redact_swaps(swaps: Iterable[Swap], problem: Problem) -> list[Swap]:
    """Ranked without regard to the confidential rules they mend, which would single out a pair."""

    def merit(swap: Swap) -> tuple[int, int, float, str]:
        preview, weights = swap.preview, problem.balanced_scores
        gaps = sum(
            weights[score] * each.average_gaps for score, each in preview.balance_after.items()
        )
        return -len(preview.mended), preview.pairs_after, gaps, swap.partner

    def in_the_open(preview: Preview) -> Preview:
        return replace(
            redact_preview(preview), mended=tuple(b for b in preview.mended if b.redacted is None)
        )

    return sorted((Swap(swap.partner, in_the_open(swap.preview)) for swap in swaps), key=merit)


def redact_preview(preview: Preview) -> Preview:
    return replace(
        preview,
        broken=redact_breaches(preview.broken, "A confidential rule would break."),
        mended=redact_breaches(preview.mended, "A confidential rule would hold again."),
        balance_before=_open_scores(preview.balance_before),
        balance_after=_open_scores(preview.balance_after),
    )


def all_confidential(result: Result) -> Result:
    """For a run whose messages were worded before one of its columns became confidential."""

    def marked(messages: tuple[M, ...]) -> tuple[M, ...]:
        return tuple(replace(each, redacted=each.redacted or WITHHELD) for each in messages)

    return replace(
        result,
        conflicts=marked(result.conflicts),
        fixes=marked(result.fixes),
        still_broken=marked(result.still_broken),
        moves=marked(result.moves),
        wishes=marked(result.wishes),
    )


def redact_terms(
    terms: Iterable[WishResult], hidden: Collection[str] = ()
) -> tuple[WishResult, ...]:
    """A term that is confidential or on a `hidden` column has no figures, and is unproven."""
    return tuple(
        replace(t, text=WITHHELD, redacted=WITHHELD, value=0, bound=None, best_for_sizes=False)
        if t.redacted or Subject.parse(t.of or "").key in hidden
        else t
        for t in terms
    )


def redact_result(result: Result) -> Result:
    return replace(
        result,
        conflicts=tuple(
            Conflict(text=c.redacted, redacted=c.redacted, rules=c.rules) if c.redacted else c
            for c in result.conflicts
        ),
        fixes=tuple(
            Fix(text=fix.redacted, redacted=fix.redacted) if fix.redacted else fix
            for fix in result.fixes
        ),
        still_broken=tuple(Message(text=text) for text in shown_texts(result.still_broken, False)),
        moves=tuple(replace(move, text=move.shown(False)) for move in result.moves),
        wishes=redact_terms(result.wishes),
    )
