"""A result and an audit as JSON-able data, the same on the command line and over REST."""

from dataclasses import asdict

from scenarios.files.verdicts import advice_text, bearing_text, plan_verdict
from solver import Audit, Options, Problem
from solver.evaluator.evenness import Evenness
from solver.evaluator.metrics import Metric, Series
from solver.evaluator.rules import Breach, LimitCheck
from solver.result import Message, Move, Result, WishResult
from solver.wording import NUMBERED, Names, rule_text

Json = dict[str, object]


def result_json(result: Result, confidential: bool, names: Names = NUMBERED) -> Json:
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
        "moves": [_move(move, confidential, names) for move in result.moves],
        "model": result.model and asdict(result.model),
        "wishes": [_term(term, confidential) for term in result.wishes],
        "found_by": result.found_by,
        "proof": result.proof,
    }


def _term(term: WishResult, confidential: bool) -> Json:
    is_open = confidential or term.redacted is None
    return {
        "kind": term.kind,
        "of": term.of,
        "priority": term.priority,
        "value": term.value if is_open else None,
        "bound": term.bound if is_open else None,
        "text": term.shown(confidential),
    }


def _move(move: Move, confidential: bool, names: Names) -> Json:
    text = move.shown(confidential)
    return {"alpha": move.alpha, **_ends(move.source, move.target, names), "text": text}


def _ends(source: int | None, target: int | None, names: Names) -> Json:
    return named("from", source, names) | named("to", target, names)


def named(key: str, company: int | None, names: Names) -> Json:
    """A company stays a number in JSON, with its name beside it."""
    return {key: company, f"{key}_name": None if company is None else names.name(company)}


def audit_json(audit: Audit, confidential: bool) -> Json:
    """Without `confidential`, breaches hide pairs and race."""
    return {
        "keeps_every_rule": audit.keeps_every_rule,
        "broken": [_breach(breach, confidential, audit.names) for breach in audit.breaches],
        "students": audit.students,
        "stayers": audit.stayers,
        "pairs": audit.pairs,
        "pairs_before": audit.pairs_before,
        "students_with_mate": audit.students_with_mate,
        "balance": {score: asdict(each) for score, each in audit.balance.items()},
        "balance_before": {score: asdict(each) for score, each in audit.balance_before.items()},
        "rules": [_check(check, audit.names) for check in audit.checks],
        "metrics": [_metric(metric) for metric in audit.metrics],
        "flows": [
            {**_ends(old, new, audit.names), "students": count}
            for (old, new), count in sorted(audit.flows.items())
        ],
        "evenness": [_evenness(line) for line in audit.evenness],
    }


def verdict_json(problem: Problem, options: Options | None, audit: Audit) -> Json:
    verdict = plan_verdict(audit)
    return {
        "comparison": " ".join(filter(None, [verdict.comparison, verdict.remark])),
        "less_even": list(verdict.less_even),
        "bearing": bearing_text(problem, options),
        "advice": advice_text(problem, options, audit) if options else "",
    }


def _evenness(line: Evenness) -> Json:
    spans = {"today": line.today, "plan": line.plan, "best": line.best}
    return {
        "key": line.key,
        "label": line.label,
        **{name: span and [span.low, span.high] for name, span in spans.items()},
        "even": not line.uneven,
        "less_even_than_today": line.less_even_than_today,
        "unknown": sum(line.counts.values()) if line.kind == "average" else None,
    }


def _breach(breach: Breach, confidential: bool, names: Names) -> Json:
    if breach.redacted and not confidential:
        return {
            "text": breach.redacted,
            "kind": "confidential",
            **named("company", None, names),
            "alphas": [],
        }
    alphas = list(breach.alphas)
    return {
        "text": breach.text,
        "kind": breach.kind,
        **named("company", breach.company, names),
        "alphas": alphas,
    }


def _check(check: LimitCheck, names: Names) -> Json:
    rule = check.limit.rule
    return {
        "text": rule_text(rule, names),
        "measure": rule.measure,
        "of": rule.of,
        "min": rule.min,
        "max": rule.max,
        "kept": check.kept,
        "companies": [
            {
                **named("company", company, names),
                "value": cell.value,
                "slack": cell.slack,
                "kept": cell.kept,
            }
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
