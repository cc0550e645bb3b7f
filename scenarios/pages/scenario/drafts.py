"""Lays a user's unsaved changes over those that a colleague has saved in the meantime."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from scenarios.files.rule_tables import RuleEntry
from scenarios.pages.scenario.typed_rules import TypedRule

K = TypeVar("K")
V = TypeVar("V")


@dataclass(frozen=True)
class Draft:
    settings: Mapping[str, Any]
    rules: Iterable[RuleEntry]


def merged(opened: Draft, mine: Draft, theirs: Draft) -> tuple[dict[str, Any], list[TypedRule]]:
    """A three-way merge. Where both changed the same setting or rule, the user's change wins."""
    settings = _merge(opened.settings, mine.settings, theirs.settings)
    rules = _merge(_by_subject(opened), _by_subject(mine), _by_subject(theirs))
    return settings, list(rules.values())


def _merge(opened: Mapping[K, V], mine: Mapping[K, V], theirs: Mapping[K, V]) -> dict[K, V]:
    sides = {key: theirs if mine.get(key) == opened.get(key) else mine for key in (*theirs, *mine)}
    return {key: side[key] for key, side in sides.items() if key in side}


def _by_subject(draft: Draft) -> dict[tuple[str, str, int], TypedRule]:
    """Key each rule by what it measures, with a counter where several measure the same."""
    seen: Counter[tuple[str, str]] = Counter()
    found: dict[tuple[str, str, int], TypedRule] = {}
    for entry in draft.rules:
        subject = (entry.rule.measure, entry.rule.of)
        seen[subject] += 1
        found[*subject, seen[subject]] = TypedRule.spelling(entry)
    return found
