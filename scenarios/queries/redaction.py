"""The solver's answers as a reader without the confidential permission may see them."""

from collections.abc import Iterable
from dataclasses import replace

from solver import Audit, Result
from solver.evaluator.adjust import Preview
from solver.evaluator.rules import Breach
from solver.result import Conflict, Fix, Message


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


def redact_audit(audit: Audit, hide_figures: bool) -> Audit:
    audit = replace(
        audit, breaches=redact_breaches(audit.breaches, "A confidential rule is broken.")
    )
    if not hide_figures:
        return audit
    return replace(
        audit,
        checks=tuple(check for check in audit.checks if not check.limit.rule.confidential),
        metrics=tuple(metric for metric in audit.metrics if not metric.confidential),
    )


def redact_preview(preview: Preview) -> Preview:
    return replace(
        preview,
        broken=redact_breaches(preview.broken, "A confidential rule would break."),
        mended=redact_breaches(preview.mended, "A confidential rule would hold again."),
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
    )
