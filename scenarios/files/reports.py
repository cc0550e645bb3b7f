"""A result and an audit as JSON-able data, the same on the command line and over REST."""

from dataclasses import asdict

from solver.evaluator.audit import Audit
from solver.evaluator.metrics import Metric, Series
from solver.evaluator.rules import Breach, LimitCheck
from solver.result import Message, Move, Result
from solver.wording import rule_text

Json = dict[str, object]


def result_json(result: Result, confidential: bool) -> Json:
    def texts(messages: tuple[Message, ...]) -> list[Json]:
        return [{"text": message.shown(confidential)} for message in messages]

    return {
        "status": result.status,
        "objective": result.objective,
        "bound": result.bound,
        "seconds": round(result.seconds, 4),
        "stayers": result.stayers,
        "pairs": result.pairs,
        "warnings": list(result.warnings),
        "conflicts": texts(result.conflicts),
        "fixes": texts(result.fixes),
        "still_broken": texts(result.still_broken),
        "moves": [_move(move, confidential) for move in result.moves],
        "model": result.model and asdict(result.model),
    }


def _move(move: Move, confidential: bool) -> Json:
    text = move.shown(confidential)
    return {"alpha": move.alpha, "from": move.source, "to": move.target, "text": text}


def audit_json(audit: Audit, confidential: bool) -> Json:
    """Without `confidential`, breaches hide pairs and race."""
    return {
        "keeps_every_rule": audit.keeps_every_rule,
        "broken": [_breach(breach, confidential) for breach in audit.breaches],
        "students": audit.students,
        "stayers": audit.stayers,
        "pairs": audit.pairs,
        "pairs_before": audit.pairs_before,
        "students_with_mate": audit.students_with_mate,
        "balance": {score: asdict(each) for score, each in audit.balance.items()},
        "balance_before": {score: asdict(each) for score, each in audit.balance_before.items()},
        "rules": [_check(check) for check in audit.checks],
        "metrics": [_metric(metric) for metric in audit.metrics],
        "flows": [
            {"from": old, "to": new, "students": count}
            for (old, new), count in sorted(audit.flows.items())
        ],
    }


def _breach(breach: Breach, confidential: bool) -> Json:
    if breach.redacted and not confidential:
        return {"text": breach.redacted, "kind": "confidential", "company": None, "alphas": []}
    alphas = list(breach.alphas)
    return {"text": breach.text, "kind": breach.kind, "company": breach.company, "alphas": alphas}


def _check(check: LimitCheck) -> Json:
    rule = check.limit.rule
    return {
        "text": rule_text(rule),
        "measure": rule.measure,
        "of": rule.of,
        "min": rule.min,
        "max": rule.max,
        "kept": check.kept,
        "companies": [
            {"company": company, "value": cell.value, "slack": cell.slack, "kept": cell.kept}
            for company, cell in check.cells.items()
        ],
    }


def _metric(metric: Metric) -> Json:
    return {
        "key": metric.key,
        "label": metric.label,
        "unit": metric.unit,
        "before": _series(metric.before),
        "after": _series(metric.after),
    }


def _series(series: Series) -> Json | None:
    if (summary := series.summary) is None:
        return None
    return {**asdict(summary), "companies": {str(c): v for c, v in series.values.items()}}
