"""A scenario's rules in a few sentences, so that the table of them can stay folded."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from solver import Problem, Rule
from solver.columns import SPORT_COLUMNS
from solver.diagnosis.statements import companies_count, count_of
from solver.options import Goal
from solver.wording import group_name, limits_text, listing, score_name, sentence_case

SPORTS_NAMED_AT_MOST = 2


def rule_summary(problem: Problem, goal: Goal, confidential: bool) -> list[str]:
    """`problem` has just the rules that are switched on and have no fault."""
    if not problem.students or not problem.companies:
        return []
    musts = [rule for rule in problem.rules if rule.priority is None]
    everywhere = [rule for rule in musts if rule.companies is None and not rule.brigade]
    sentences = [
        _sizes(problem, goal, musts),
        *_figures([rule for rule in everywhere if not rule.is_size]),
        *_people(problem, confidential),
    ]
    if others := len(musts) - len(everywhere):
        holds = (
            "rule holds in some companies only, or counts"
            if others == 1
            else "rules hold in some companies only, or count"
        )
        sentences.append(f"{others} more {holds} all classes")
    return [f"{sentence_case(sentence)}." for sentence in sentences]


def _sizes(problem: Problem, goal: Goal, musts: list[Rule]) -> str:
    students = count_of(len(problem.students), "students")
    rules = [rule for rule in musts if rule.is_size]
    plain = [rule for rule in rules if rule.companies is None and not rule.brigade]
    size = f" of {listing(map(limits_text, plain))}" if plain else "" if rules else " of even size"
    placed = any(student.company is not None for student in problem.students)
    moving = ", and everyone leaves their own" if placed and problem.must_leave(goal) else ""
    return f"the plan puts {students} in {companies_count(len(problem.companies))}{size}{moving}"


def _figures(rules: list[Rule]) -> Iterator[str]:
    by_measure = defaultdict(list)
    for rule in (rule for rule in rules if (rule.min, rule.max) != (None, None)):
        by_measure[rule.measure].append(rule)
    sports = [rule for rule in by_measure["count"] if _caps_a_sport(rule)]
    if len(sports) <= SPORTS_NAMED_AT_MOST:
        sports = []
    if counts := [_heads(rule) for rule in by_measure["count"] if rule not in sports]:
        yield f"each company has {listing(counts)}"
    if shares := [f"{limits_text(rule)} {group_name(rule.of)}" for rule in by_measure["share"]]:
        yield f"each is made up of {listing(shares)}"
    if averages := [f"{score_name(rule.of)} {limits_text(rule)}" for rule in by_measure["average"]]:
        yield f"its averages are {listing(averages)}"
    if sports:
        caps = sorted(rule.max or 0 for rule in sports)
        span = " or ".join(dict.fromkeys(f"{cap:g}" for cap in caps))
        yield f"each of {len(sports)} sports has a cap, of {span} in a company"
    if groups := [group_name(rule.of) for rule in rules if rule.never_alone]:
        yield f"a company has none or at least two of the {listing(groups)}"


def _caps_a_sport(rule: Rule) -> bool:
    return rule.column in SPORT_COLUMNS and rule.min is None and not rule.subject.each_value


def _heads(rule: Rule) -> str:
    """For example "at least 1 SAPR guide"."""
    last = rule.min if rule.max is None else rule.max
    noun = count_of(1 if last == 1 else 2, rule.of).partition(" ")[2]
    return f"{limits_text(rule)} {noun}"


def _people(problem: Problem, confidential: bool) -> Iterator[str]:
    kinds = Counter(pair.kind for pair in problem.binding_pairs)
    if not confidential:  # said whether or not there are any, so that it gives nothing away
        yield "any couples are kept apart; who they are is confidential"
    elif kinds:
        apart = _counted(kinds["apart"], "couple is kept apart", "couples are kept apart")
        together = _counted(kinds["together"], "pair is kept together", "pairs are kept together")
        yield listing(filter(None, (apart, together)))
    tied = _counted(len(problem.tied), "student stays", "students stay")
    pinned = _counted(
        len({pin.alpha for pin in problem.pins}), "student is pinned", "students are pinned"
    )
    if clauses := list(filter(None, (tied and f"{tied} in their battalion", pinned))):
        yield listing(clauses)
    if problem.no_return:
        yield "nobody returns to a former company"


def _counted(count: int, one: str, several: str) -> str:
    return f"{count:,} {one if count == 1 else several}" if count else ""
