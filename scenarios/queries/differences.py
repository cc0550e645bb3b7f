"""What has changed between the problem that a run solved and today's, in plain words."""

from collections import defaultdict
from collections.abc import Iterator

from scenarios.queries.fingerprints import digest, later_fields
from solver import Pin, Problem, Student
from solver.result import Message
from solver.wording import Names, listing, rule_text

CONFIDENTIAL_CHANGE = "Confidential data has changed."


def differences(then: Problem, now: Problem) -> list[Message]:
    return [
        *_roster_differences(then, now),
        *_company_differences(then, now),
        *_rule_differences(then, now),
        *_confidential_differences(then, now),
    ]


def _roster_differences(then: Problem, now: Problem) -> Iterator[Message]:
    if arrived := now.alphas - then.alphas:
        yield Message(text=f"Not in the plan, because they came later: {listing(sorted(arrived))}.")
    if left := then.alphas - now.alphas:
        yield Message(text=f"In the plan, but no longer in the class: {listing(sorted(left))}.")
    changed = defaultdict(list)
    for alpha in sorted(then.alphas & now.alphas):
        for column in _changed_columns(then.by_alpha[alpha], now.by_alpha[alpha]):
            changed[column].append(alpha)
    for column, alphas in sorted(changed.items()):
        redacted = CONFIDENTIAL_CHANGE if then.is_confidential(column) else None
        text = f'The column "{column}" has changed for {listing(alphas)}.'
        yield Message(text=text, redacted=redacted)


def _changed_columns(then: Student, now: Student) -> Iterator[str]:
    if then == now:
        return
    for name in ("name", "company", "sports", "former_companies"):
        if getattr(then, name) != getattr(now, name):
            yield name
    for column in then.values.keys() | now.values.keys():
        if then.values.get(column, "") != now.values.get(column, ""):
            yield column


def _company_differences(then: Problem, now: Problem) -> Iterator[Message]:
    old, new, named = set(then.companies), set(now.companies), now.names.companies
    if new - old:
        yield Message(text=f"The plan puts nobody in {named(new - old)}, added since.")
    if old - new:
        yield Message(text=f"The plan fills {named(old - new)}, taken out since.")
    if moved := {c for c in old & new if then.battalion_of(c) != now.battalion_of(c)}:
        yield Message(text=f"The battalion of {named(moved)} has changed.")
    if then.others != now.others:
        yield Message(text="Another class has changed in a way that bears on this plan.")


def _rule_differences(then: Problem, now: Problem) -> Iterator[Message]:
    for verb, side, other in (("no longer applies", then, now), ("is new", now, then)):
        for rule in side.rules:
            if rule not in other.rules:
                yield Message(text=f"This rule {verb}: {rule_text(rule, now.names)}.")
        for pin in sorted(
            set(side.pins) - set(other.pins), key=lambda pin: pin_text(pin, now.names)
        ):
            yield Message(text=f"This pin {verb}: {pin_text(pin, now.names)}.")
        for waiver in side.waivers:
            if waiver.partner is None and waiver not in other.waivers:
                yield Message(text=f"The waiver of {waiver.alpha}'s battalion tie {verb}.")
    if then.weights != now.weights:
        yield Message(text="The weights of the scores have changed.")
    if then.no_return != now.no_return:
        allowed = "no longer" if now.no_return else "now"
        yield Message(text=f"A return to a former company is {allowed} allowed.")
    was, current = later_fields(then), later_fields(now)
    for name in sorted(was.keys() | current.keys()):
        if digest(was.get(name)) != digest(current.get(name)):
            yield Message(text=f'The setting "{name}" has changed.')


def _confidential_differences(then: Problem, now: Problem) -> Iterator[Message]:
    # Only among students who are in both: else "left" beside "changed" would tell who had a pair.
    come_or_gone = then.alphas ^ now.alphas
    for verb, side, other in (("no longer applies", then, now), ("is new", now, then)):
        kept = set(other.binding_pairs)
        for pair in side.binding_pairs:
            if pair not in kept and come_or_gone.isdisjoint((pair.alpha_1, pair.alpha_2)):
                text = f"This pair {verb}: {pair.alpha_1} and {pair.alpha_2}, {pair.kind}."
                yield Message(text=text, redacted=CONFIDENTIAL_CHANGE)
    changed = ((each.alpha_1, each.alpha_2) for each in {*then.requests} ^ {*now.requests})
    if askers := sorted({both[0] for both in changed if come_or_gone.isdisjoint(both)}):
        text = f"The requests of {listing(askers)} have changed."
        yield Message(text=text, redacted=CONFIDENTIAL_CHANGE)


def pin_text(pin: Pin, names: Names) -> str:
    wishes = [f"goes to {names.company(pin.company)}"] if pin.company is not None else []
    if pin.not_in:
        wishes.append(f"avoids {names.companies(pin.not_in)}")
    return f"{pin.alpha} {' and '.join(wishes)}"
