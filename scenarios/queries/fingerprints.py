"""Digests of what a run was given, which tell later whether any of it has changed.

A stored digest must keep its meaning in every release. So a field that 1.0.0 did not have counts
only while it differs from its default: a new field leaves old runs as they read, and needs no
change here.
"""

import hashlib
from dataclasses import MISSING, Field, fields, is_dataclass
from functools import cache
from typing import Any, cast

import msgspec
from msgspec import Raw

from solver import Pair, Pin, Problem, Rule, Student, Waiver

Fingerprint = dict[str, str]
"""A digest of each part of a scenario's input: students, places, companies, rules, others."""

FIRST_FIELDS = {Student: 7, Rule: 6, Pair: 3, Pin: 3, Waiver: 2, Problem: 11}
"""How many fields each class had in 1.0.0. Later ones come after them."""
LABELS = frozenset({"company_names", "battalion_names", "confidential"})
"""These change how a plan is worded or shown, never whether it holds."""


def class_digests(problem: Problem) -> Fingerprint:
    people = [
        (s.alpha, s.name, s.values, s.sports, *later_fields(s).items()) for s in problem.students
    ]
    return {
        "students": digest([people, _plain(problem.pairs)]),
        "places": digest([(s.alpha, s.company, s.former_companies) for s in problem.students]),
    }


def rule_digests(problem: Problem, academy_zip: str, earlier_mates: bool = False) -> Fingerprint:
    rules = [problem.rules, problem.pins, problem.waivers, problem.weights, problem.no_return]
    later = later_fields(problem) | ({"earlier_mates": True} if earlier_mates else {})
    return {
        "companies": digest([(n, problem.battalions.get(n)) for n in problem.companies]),
        "rules": digest(_plain([*rules, academy_zip, *later.items()])),
    }


def others_digest(problem: Problem) -> str:
    return digest(_plain(problem.others))


def digest(value: object) -> str:
    return hashlib.sha256(_json(value)).hexdigest()[:32]


def _json(value: object) -> bytes:
    return msgspec.json.encode(value, order="deterministic")


def _plain(value: Any) -> Any:
    """The value with each dataclass as JSON of the fields that count."""
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    if not is_dataclass(value):
        return value
    first, _ = _fields(cast(Any, type(value)))
    counted = {name: getattr(value, name) for name in first} | later_fields(value)
    # Encoded here, because the fields keep their order while the keys of a dict are sorted.
    return Raw(msgspec.json.encode({name: Raw(_json(each)) for name, each in counted.items()}))


def later_fields(value: Any) -> dict[str, Any]:
    """The fields added since 1.0.0 that are in use."""
    _, defaults = _fields(value.__class__)
    given = (name for name, default in defaults.items() if getattr(value, name) != default)
    return {name: _plain(getattr(value, name)) for name in given}


@cache
def _fields(kind: type) -> tuple[list[str], dict[str, Any]]:
    """The names of the first fields, and the defaults of the later ones."""
    count = next((n for base, n in FIRST_FIELDS.items() if issubclass(kind, base)), 0)
    first, later = fields(kind)[:count], fields(kind)[count:]
    return [f.name for f in first], {f.name: _default(f) for f in later if f.name not in LABELS}


def _default(field: Field[Any]) -> Any:
    return field.default if field.default_factory is MISSING else field.default_factory()
