"""Puts a clash into plain words."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator

from solver.choices import open_to
from solver.diagnosis.counting import count_conflicts
from solver.diagnosis.demands import Case, Demand, Tie
from solver.diagnosis.statements import (
    companies_count,
    conflict_about,
    count_of,
    limit_statement,
    pin_text,
    tie_text,
)
from solver.evaluator.figures import figure
from solver.problem import Limit, Pair, Pin, Problem, Rule
from solver.result import Conflict
from solver.wording import group_name, listing, number, score_name

MOST_STATEMENTS = 40
BLANKETS = {
    "leave": "everyone must leave their company",
    "no_return": "nobody may return to a former company",
}


def describe(case: Case, clash: list[Demand]) -> Conflict:
    part = case.only(clash)
    limits = [demand for demand in clash if isinstance(demand, Limit)]
    pairs = [demand for demand in clash if isinstance(demand, Pair)]
    alphas = {demand.alpha for demand in clash if isinstance(demand, Pin | Tie)}
    alphas.update(alpha for pair in pairs for alpha in (pair.alpha_1, pair.alpha_2))
    if counted := count_conflicts(part.problem, part.goal):
        text = counted[0].text
    else:
        statements = list(_about_people(case.problem, clash))
        statements += [limit_statement(limit, case.problem.names) for limit in limits]
        statements += [BLANKETS[demand] for demand in clash if isinstance(demand, str)]
        if len(statements) > MOST_STATEMENTS:
            statements[MOST_STATEMENTS - 1 :] = [f"{len(statements) - MOST_STATEMENTS + 1:,} more"]
        sums = _arithmetic(part, limits, sorted(alphas & case.problem.alphas), pairs)
        text = " ".join([f"These cannot all hold: {'; '.join(statements)}.", *sums])
    return conflict_about(text, limits, sorted(alphas), bool(pairs))


def _all_apart(pairs: list[Pair]) -> set[str]:
    """The students of these pairs, if there are over two and each must avoid every other."""
    apart = {frozenset((pair.alpha_1, pair.alpha_2)) for pair in pairs if pair.kind == "apart"}
    alphas = set().union(*apart)
    return (
        alphas if len(alphas) > 2 and len(apart) == len(alphas) * (len(alphas) - 1) // 2 else set()
    )


def _about_people(problem: Problem, clash: list[Demand]) -> Iterator[str]:
    bound: dict[str, list[str]] = defaultdict(list)
    for demand in clash:
        if isinstance(demand, Tie):
            bound[tie_text(problem, demand.alpha)].append(demand.alpha)
        elif isinstance(demand, Pin):
            bound[pin_text(demand, problem.names)].append(demand.alpha)
    yield from (f"{listing(alphas)} must {words}" for words, alphas in bound.items())
    pairs = [demand for demand in clash if isinstance(demand, Pair)]
    if clique := _all_apart(pairs):
        yield f"{listing(sorted(clique))} must all be apart"
        pairs = [pair for pair in pairs if pair.kind != "apart"]
    yield from (f"{pair.alpha_1} and {pair.alpha_2} must be {pair.kind}" for pair in pairs)


def _arithmetic(
    part: Case, limits: list[Limit], alphas: list[str], pairs: list[Pair]
) -> Iterator[str]:
    """The figures that let a reader see why."""
    problem = part.problem
    companies = set().union(*open_to(problem, alphas, part.goal).values())
    if alphas and len(companies) < len(problem.companies):
        students, count = count_of(len(alphas), "students"), companies_count(len(companies))
        left = listing(map(problem.names.name, problem.names.ordered(companies)))
        yield f"That leaves {students} only {count} ({left})."
    elif len(_all_apart(pairs)) > len(companies):
        yield f"That is {len(_all_apart(pairs))} students for {companies_count(len(companies))}."
    for rule in {each.rule.of: each.rule for each in limits}.values():
        yield _figure_sentence(problem, "The class has", rule, problem.alphas)
        if alphas and not rule.is_size:
            yield _figure_sentence(problem, "Those named have", rule, alphas)
        if rule.brigade and rule.measure != "average":
            yield _other_classes_sentence(problem, rule, companies or problem.companies)


def _other_classes_sentence(problem: Problem, rule: Rule, companies: Collection[int]) -> str:
    group = problem.columns.group(rule.of)
    there = set(companies).intersection(companies if rule.companies is None else rule.companies)
    present = Counter(s.company for s in problem.others if s.alpha in group and s.company in there)
    names = problem.names
    counts = listing(
        f"{present[c]:,} in {names.company(c)}" for c in names.ordered(there) if present[c]
    )
    return f"Of {group_name(rule.of)}, the other classes have {counts or 'none there'}."


def _figure_sentence(problem: Problem, opening: str, rule: Rule, alphas: Collection[str]) -> str:
    if rule.measure == "average":
        value = figure(problem, rule, alphas)
        score = score_name(rule.of)
        return f"{opening} " + (
            f"no {score}." if value is None else f"an average {score} of {number(value)}."
        )
    members = count_of(len(problem.columns.group(rule.of).intersection(alphas)), rule.of)
    if rule.is_size:
        return f"{opening} {members} for {companies_count(len(problem.companies))}."
    return f"{opening.replace('have', 'include')} {members}."
