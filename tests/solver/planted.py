"""Six students under a few kinds of rule, drawn so that one plan keeps them and others do not."""

import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import count

from solver import Pair, Pin, Problem, Rule, Student
from solver.evaluator.figures import figures, members_under
from tests.solver.tiny import every_plan, student

COMPANIES = (1, 2, 3)
ANY_SIZE = Rule("count", "students", 1, 3)


def _band(problem, plan, rule):
    """The rule, with the narrowest round limits that the plan keeps."""
    found = [
        f for f in figures(problem, rule, members_under(problem, plan)).values() if f is not None
    ]
    return _with(problem, "rules", replace(rule, min=int(min(found)), max=-int(-max(found) // 1)))


def _with(problem, field, item):
    return replace(problem, **{field: (*getattr(problem, field), item)})


def _pair(problem, plan, draw, kind):
    alphas = draw.sample(sorted(plan), 2)
    return _with(problem, "pairs", Pair(*alphas, kind))


def _sizes(problem, plan, draw):
    company = draw.choice(COMPANIES)
    size = Counter(plan.values())[company]
    return _with(problem, "rules", Rule("count", "students", size, size, (company,)))


def _tie(problem, plan, draw):
    first, *rest = problem.students
    tied = replace(first, values=first.values | {"stay_in_battalion": "yes"})
    battalions = dict.fromkeys(COMPANIES, 2) | {first.company: 1, plan[first.alpha]: 1}
    return replace(problem, students=(tied, *rest), battalions=battalions)


RULE_KINDS = {
    "size of one company": _sizes,
    "count": lambda problem, plan, _: _band(problem, plan, Rule("count", "guide")),
    "sport cap": lambda problem, *_: _with(problem, "rules", Rule("count", "sport:*", max=1)),
    "share": lambda problem, plan, _: _band(problem, plan, Rule("share", "gender:F")),
    "average": lambda problem, plan, _: _band(problem, plan, Rule("average", "aom")),
    "brigade": lambda problem, plan, _: _band(problem, plan, Rule("count", "guide", brigade=True)),
    "never alone": lambda problem, *_: _with(
        problem, "rules", Rule("count", "gender:F", never_alone=True)
    ),
    "couple": lambda *given: _pair(*given, "apart"),
    "together": lambda *given: _pair(*given, "together"),
    "partner in another class": lambda problem, *_: _with(problem, "pairs", Pair("s3", "elder")),
    "pin": lambda problem, plan, _: _with(problem, "pins", Pin("s1", plan["s1"])),
    "avoid": lambda problem, _, draw: _with(
        problem, "pins", Pin("s2", not_in=(draw.choice(COMPANIES),))
    ),
    "battalion": _tie,
    "no return": lambda problem, *_: replace(problem, no_return=True),
}
BUNDLES = (
    ("share", "couple", "no return"),
    ("brigade", "sport cap", "pin", "size of one company"),
    ("average", "together", "avoid"),
    ("count", "never alone", "battalion", "partner in another class"),
)


def _student(draw, n):
    values = {
        "aom": str(draw.randint(1, 20)),
        "mom": draw.choice(("", "-1.5", "0.25", "2", "3", "7.75")),
        "gender": draw.choice("MF"),
        "guide": draw.choice(("yes", "no")),
    }
    return Student(
        f"s{n}",
        (1, 1, 1, 2, 2, draw.choice((3, None)))[n],
        values,
        draw.choice(((), (), ("Crew",), ("Track",))),
        former_companies=(draw.choice(COMPANIES),) if n == 4 else (),
        home=(draw.uniform(25, 48), draw.uniform(-120, -70)),
        choices=tuple(draw.sample(COMPANIES, draw.randint(0, 2))),
    )


def _plain_problem(draw):
    students = tuple(_student(draw, n) for n in range(6))
    alphas = [each.alpha for each in students]
    kinds = ("friend", "friend", "friend", "friend", "avoid", "avoid")
    return Problem(
        students,
        COMPANIES,
        (ANY_SIZE,),
        pairs=tuple(Pair(*draw.sample(alphas, 2), kind) for kind in kinds),
        weights={"aom": 0.7, "mom": 0.3},
        others=(student("elder", draw.choice(COMPANIES), guide="yes", aom=5, gender="F"),),
        from_plan={alpha: draw.choice(COMPANIES) for alpha in ["gone", *alphas[:-1]]},
    )


@cache
def planted_problem(kinds, seed=0):
    """Several plans keep all these kinds of rule, and each kind alone rules out some plan."""
    for draw in (random.Random(f"{seed} {n}") for n in count()):
        plain = problem = _plain_problem(draw)
        plans = every_plan(plain, "all")
        plan, alone = draw.choice(plans), []
        for kind in kinds:
            state = draw.getstate()
            alone.append(RULE_KINDS[kind](plain, plan, draw))
            draw.setstate(state)
            problem = RULE_KINDS[kind](problem, plan, draw)
        if len(every_plan(problem, "all")) > 2 and all(
            len(every_plan(each, "all")) < len(plans) for each in alone
        ):
            return problem
    raise AssertionError
