"""The wishes on the scenario page as an ordered list, and the buttons that rearrange it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from django.core.exceptions import BadRequest

from scenarios.pages.scenario.typed_rules import TypedRule
from solver import Wish
from solver.terms import WISH_KINDS

Ranks = list[list[Wish | int]]
"""Most important first. Those of one rank are served together. A number is a rule's row."""


def ranks_of(wishes: Iterable[Wish], rules: Sequence[TypedRule]) -> Ranks:
    by_priority: dict[int, list[Wish | int]] = defaultdict(list)
    for wish in wishes:
        by_priority[wish.priority].append(wish)
    for row, rule in enumerate(rules):
        if rule["priority"].isdecimal():
            by_priority[int(rule["priority"][:9])].append(row)
    return [by_priority[priority] for priority in sorted(by_priority)]


def numbered(ranks: Ranks, rules: Sequence[TypedRule]) -> tuple[list[Wish], list[TypedRule]]:
    """The wishes and the rules, with the priorities of these ranks."""
    items = [(item, n) for n, rank in enumerate(filter(None, ranks), 1) for item in rank]
    rows = {item: str(priority) for item, priority in items if isinstance(item, int)}
    return (
        [replace(item, priority=priority) for item, priority in items if isinstance(item, Wish)],
        [TypedRule(rule.inputs | {"priority": rows.get(n, "")}) for n, rule in enumerate(rules)],
    )


def add(ranks: Ranks, new: Wish | int) -> int:
    """Returns its rank: the last that is above the wishes which would leave it less choice."""
    for place, rank in enumerate(ranks):
        if any(_same(item, new) for item in rank):
            return place
    place = len(ranks)
    while place and min(map(_strictness, ranks[place - 1])) > _strictness(new):
        place -= 1
    ranks.insert(place, [new])
    return place


def rearrange(ranks: Ranks, action: str, argument: str) -> int:
    """Do what a button says, as in `move` and "2.0". Returns the rank to look at afterwards."""
    try:
        place, other = map(int, argument.split("."))
        rank = ranks[place]
        match action:
            case "move":
                ranks.insert(other, ranks.pop(place))
                return other
            case "join":
                ranks[other].extend(ranks.pop(place))
                return other
            case "split":
                ranks[place : place + 1] = ([item] for item in rank)
            case "remove":
                del rank[other]
    except (ValueError, IndexError):
        raise BadRequest("The list of wishes is damaged.") from None
    return place


def _same(item: Wish | int, other: Wish | int) -> bool:
    if isinstance(item, Wish) and isinstance(other, Wish):
        return (item.kind, item.of) == (other.kind, other.of)
    return item == other


def _strictness(item: Wish | int) -> int:
    """Even spreads leave little choice to the wishes below them, and fine figures none."""
    if not isinstance(item, Wish) or item.kind not in WISH_KINDS:
        return 0
    term = WISH_KINDS[item.kind]
    return 2 if not term.whole else 1 if term.takes else 0
