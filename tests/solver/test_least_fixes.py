"""No part of a fix can be dropped, as trying every plan of a tiny class shows."""

import random
from dataclasses import replace

import pytest

from solver import Options, Pair, Pin, Problem, Rule, Waiver, solve
from solver.clock import Clock
from solver.diagnosis.demands import Case
from solver.diagnosis.trimming import trimmed
from solver.result import Fix, RuleChange
from tests.solver.tiny import every_plan, random_problem, student


def tangled_problem(seed):
    """The rules, pins and pairs of several random classes, so that one clash hides another."""
    draw, problem = random.Random(seed), random_problem(seed)
    others = [random_problem(draw.randrange(10**6)) for _ in range(3)]
    known = problem.by_alpha.keys()
    pairs = {p for each in others for p in each.binding_pairs if {p.alpha_1, p.alpha_2} <= known}
    rules = {rule: None for each in others for rule in each.rules if rule.priority is None}
    pins = tuple(dict.fromkeys(pin for each in others for pin in each.pins))
    return replace(problem, rules=tuple(rules), pairs=tuple(sorted(pairs, key=repr)), pins=pins)


def lesser_fixes(problem, fix):
    """Each with one step fewer, one end of a rule put back, or a count one nearer the old."""
    for kind in ("rules", "dropped_pins", "added_pins", "waivers"):
        steps = getattr(fix, kind)
        yield from (replace(fix, **{kind: tuple(set(steps) - {step})}) for step in steps)
    for change in fix.rules:
        old = problem.limits[0].rule if change.index is None else problem.rules[change.index]
        for end, back in (("min", 1), ("max", -1)):
            if (now := getattr(change.rule, end)) != getattr(old, end):
                nearer = now + back if old.measure == "count" else getattr(old, end)
                less = replace(change, rule=replace(change.rule, **{end: nearer}))
                yield replace(fix, rules=(*set(fix.rules) - {change}, less))


def needless_parts(seed):
    problem = tangled_problem(seed)
    result = solve(problem, Options("pairs"))
    assert result.plan or result.fixes
    return len(result.fixes), [
        fix.text
        for fix in result.fixes
        for lesser in lesser_fixes(problem, fix)
        if every_plan(lesser.apply(problem), "pairs")
    ]


@pytest.mark.parametrize("seed", [*range(6), 138, 215])
def test_no_part_of_a_fix_can_be_dropped(seed):
    assert needless_parts(seed)[1] == []


def test_a_long_fix_loses_its_needless_waiver_pins_and_room():
    students = tuple(student(f"s{n}", guide="yes" if n < 4 else "no") for n in range(12))
    pins = tuple(Pin(each.alpha, n % 2 + 1) for n, each in enumerate(students))
    rule, couple = Rule("count", "guide", 1, 1), Pair("s0", "s1")
    problem = Problem(students, (1, 2), (rule,), (couple,), pins)
    wide = (RuleChange(0, replace(rule, min=0, max=4)),)
    fix = Fix(text="", rules=wide, dropped_pins=pins, waivers=(Waiver("s0", "s1"),))
    least = trimmed(Case(problem, must_leave=True), fix, Clock(60))
    assert least == Fix(text="", rules=(RuleChange(0, replace(rule, max=2)),))
