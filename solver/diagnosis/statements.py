"""The words that conflicts are made of."""

import re
from collections.abc import Iterable

from solver.problem import Limit, Pin, Problem
from solver.result import Conflict
from solver.wording import Names, figure_name, group_name, limits_text

CONFIDENTIAL_CLASH = (
    "Some rules cannot hold together, and the details are confidential. "
    "Ask a colleague who may see confidential data to look at it."
)


def count_of(count: int, of: str) -> str:
    """For example "41 SAPR guides" or "1 Football athlete"."""
    name = group_name(of)
    if count == 1:
        name = re.sub(r"\b(student|guide|athlete)s\b", r"\1", name, count=1)
    return f"{count:,} {name}"


def limit_statement(limit: Limit, names: Names) -> str:
    rule = limit.rule
    where = "each company" if rule.companies is None else names.companies(rule.companies)
    why = " (sizes differ by at most one unless a rule says more)" if limit.index is None else ""
    return f"the {figure_name(rule)} in {where} must be {limits_text(rule)}{why}"


def pin_text(pin: Pin, names: Names) -> str:
    """What the pin asks, to follow "must"."""
    go = [] if pin.company is None else [f"go to {names.company(pin.company)} (pinned)"]
    return " and ".join([*go, f"avoid {names.companies(pin.not_in)}"] if pin.not_in else go)


def tie_text(problem: Problem, alpha: str) -> str:
    """What the student's battalion tie asks, to follow "must"."""
    old, names = problem.tied[alpha], problem.names
    return f"leave {names.company(old)} but stay in {names.battalion(problem.battalion_of(old))}"


def companies_count(count: int) -> str:
    return f"{count:,} {'company' if count == 1 else 'companies'}"


def conflict_about(
    text: str,
    limits: Iterable[Limit | None],
    alphas: Iterable[str] = (),
    confidential: bool = False,
) -> Conflict:
    """Naming students beside a confidential rule would tell their race, so that is hidden too."""
    known, named = [limit for limit in limits if limit], tuple(alphas)
    hidden = confidential or (bool(named) and any(limit.confidential for limit in known))
    return Conflict(
        text=text,
        redacted=CONFIDENTIAL_CLASH if hidden else None,
        rules=tuple(sorted({limit.index for limit in known if limit.index is not None})),
        alphas=named,
    )
