"""Loosens a case, clash by clash, until the search finds a plan that the evaluator accepts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from solver.clock import Clock
from solver.diagnosis.clash import likely_clash, proven_clash
from solver.diagnosis.counting import count_conflicts
from solver.diagnosis.demands import Case, Demand
from solver.diagnosis.describe import describe
from solver.diagnosis.loosening import Loosened, loosenings
from solver.diagnosis.statements import pin_text
from solver.diagnosis.trimming import cost_of, rule_before, trimmed, works
from solver.problem import Pin, Problem
from solver.result import Conflict, Fix, RuleChange
from solver.wording import figure_name, limits_text, listing, sentence_case

MOST_ROUNDS = 200
ROUNDS_FOR_A_LESSER_FIX = 1
MOST_FIXES = 4


@dataclass(frozen=True)
class Diagnosis:
    conflicts: tuple[Conflict, ...]
    fixes: tuple[Fix, ...]


def diagnose(case: Case, clash: list[Demand], clock: Clock) -> Diagnosis:
    """`clash` is proven impossible. Further clashes come to light as it is undone."""
    conflicts = count_conflicts(case.problem, case.goal) or [describe(case, clash)]
    confidential = any(conflict.redacted for conflict in conflicts)
    working: list[Loosened] = []
    current, rounds_since_one_worked = Loosened(case, 0), 0
    for _ in range(MOST_ROUNDS):
        options = [
            Loosened(each.case, current.cost + each.cost)
            for each in loosenings(current.case, clash, case.problem, clock)
        ][:MOST_FIXES]
        working += [each for each in options if works(each.case, clock)]
        rounds_since_one_worked += bool(working)
        if not options or not clock.left or rounds_since_one_worked > ROUNDS_FOR_A_LESSER_FIX:
            break
        if any(each.cost <= options[0].cost for each in working):
            break
        current = options[0]
        proven = proven_clash(current.case, clock.share(0.5))
        clash = proven or likely_clash(current.case, clock)
        further = describe(current.case, clash)
        confidential |= further.redacted is not None
        if proven and _is_untouched(case, clash) and not _repeats(further, conflicts):
            conflicts.append(further)
    working.sort(key=lambda each: each.cost)
    changes = [trimmed(case, _changes(case.problem, each.case.problem), clock) for each in working]
    changes.sort(key=lambda fix: round(cost_of(case.problem, fix), 6))
    fixes = (_worded(case.problem, fix, confidential) for fix in changes)
    return Diagnosis(tuple(conflicts), tuple(dict.fromkeys(fixes))[:MOST_FIXES])


def _is_untouched(case: Case, clash: list[Demand]) -> bool:
    """Whether the clash is among the demands as staff wrote them."""
    written = set(case.demands())
    return all(demand in written for demand in clash)


def _repeats(conflict: Conflict, known: list[Conflict]) -> bool:
    return any(
        conflict.text == each.text
        or (conflict.rules == each.rules and not set(conflict.alphas).isdisjoint(each.alphas))
        for each in known
    )


def _changes(before: Problem, after: Problem) -> Fix:
    rules = [
        RuleChange(index if index < len(before.rules) else None, rule)
        for index, rule in enumerate(after.rules)
        if index >= len(before.rules) or rule != before.rules[index]
    ]
    pins_before, pins_after = set(before.pins), set(after.pins)
    return Fix(
        text="",
        rules=tuple(rules),
        dropped_pins=tuple(dict.fromkeys(pin for pin in before.pins if pin not in pins_after)),
        added_pins=tuple(pin for pin in after.pins if pin not in pins_before),
        waivers=after.waivers[len(before.waivers) :],
    )


def _worded(problem: Problem, fix: Fix, confidential: bool) -> Fix:
    names_people = bool(fix.dropped_pins or fix.added_pins or fix.waivers)
    hidden = (confidential and names_people) or any(waiver.partner for waiver in fix.waivers)
    return replace(
        fix,
        text=sentence_case("; and ".join(_steps(problem, fix))) + ".",
        redacted="Loosen a rule about particular students (confidential)." if hidden else None,
    )


def _steps(problem: Problem, fix: Fix) -> Iterator[str]:
    for change in fix.rules:
        old = rule_before(problem, change)
        where = "" if old.companies is None else f" in {problem.names.companies(old.companies)}"
        new = limits_text(change.rule) if change.rule else "anything"
        yield f"allow the {figure_name(old)}{where} to be {new} instead of {limits_text(old)}"
    if fix.dropped_pins:
        yield _unpinning(problem, fix.dropped_pins)
    if fix.added_pins:
        company = problem.names.company
        places = listing(
            f"{p.alpha} to {company(p.company)}" for p in fix.added_pins if p.company is not None
        )
        yield f"pin {places}, where they are or have been"
    for waiver in fix.waivers:
        if waiver.partner is None:
            yield f"let {waiver.alpha} leave their battalion"
        else:
            yield f"set aside the pair {waiver.alpha} and {waiver.partner} for this scenario"


def _unpinning(problem: Problem, dropped: tuple[Pin, ...]) -> str:
    """Where a student keeps another pin, say which one goes."""
    keeping = {pin.alpha for pin in set(problem.pins).difference(dropped)}
    names = dict.fromkeys(
        f"{pin.alpha} to {pin_text(pin, problem.names)}" if pin.alpha in keeping else pin.alpha
        for pin in dropped
    )
    return f"remove the {'pin' if len(dropped) == 1 else 'pins'} on {listing(names)}"
