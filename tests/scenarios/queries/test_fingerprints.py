from dataclasses import dataclass, field, fields, make_dataclass, replace

import pytest

from scenarios.queries.fingerprints import class_digests, others_digest, rule_digests
from solver import Pair, Pin, Problem, Rule, Student, Waiver

PROBLEM = Problem(
    (Student("1", 1), Student("2", 2)),
    (1, 2),
    rules=(Rule("count", "students", 1),),
    pairs=(Pair("1", "2"),),
    pins=(Pin("1", 2),),
    others=(Student("3", 1),),
    waivers=(Waiver("2"),),
)


@dataclass(frozen=True)
class Novelty:
    kind: str


def fingerprint(problem):
    others = {"others": others_digest(problem)}
    return class_digests(problem) | rule_digests(problem, "21402") | others


def with_new_field(old, **given):
    added = [("novelties", tuple, field(default=()))]
    grown = make_dataclass("Grown", added, bases=(type(old),), frozen=True)
    return grown(**{each.name: getattr(old, each.name) for each in fields(old)}, **given)


@pytest.mark.parametrize("part", ["", "students", "rules", "pairs", "pins", "others", "waivers"])
def test_a_new_field_changes_a_fingerprint_only_once_it_is_used(part):
    def grown(**given):
        if not part:
            return fingerprint(with_new_field(PROBLEM, **given))
        rows = tuple(with_new_field(row, **given) for row in getattr(PROBLEM, part))
        return fingerprint(replace(PROBLEM, **{part: rows}))

    assert grown() == fingerprint(PROBLEM)
    assert grown() != grown(novelties=(Novelty("a"),)) != grown(novelties=(Novelty("b"),))
