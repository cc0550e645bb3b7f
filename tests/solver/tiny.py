"""Small random classes, and their best plans by trying every one."""

import random
from itertools import product

from solver import Options, Pair, Pin, Problem, Rule, Student
from solver.evaluator.rules import find_breaches
from solver.goals import sense, value_of


def student(alpha, company=None, sports=(), **values):
    return Student(alpha, company, {key: str(value) for key, value in values.items()}, sports)


def random_problem(seed):
    """Six or seven students in three companies, with a few rules of every kind."""
    draw = random.Random(seed)
    companies = (1, 2, 3)
    students = tuple(_random_student(draw, f"s{n}") for n in range(draw.choice((6, 7))))
    alphas = [each.alpha for each in students]
    others = (student("elder", draw.choice(companies), guide="yes", aom=5, gender="F"),)
    pairs = [
        Pair(*draw.sample(alphas, 2), draw.choice(("apart", "apart", "together"))) for _ in "ab"
    ]
    pairs.append(Pair(draw.choice(alphas), "elder"))
    pins = [
        Pin(alphas[0], draw.choice(companies)),
        Pin(alphas[1], not_in=(draw.choice(companies),)),
    ]
    rules = [
        Rule("count", "students", draw.choice((0, 1, 2)), draw.choice((3, 4))),
        Rule("count", "students", 1, 5),
        Rule("count", "guide", min=1, brigade=draw.random() < 0.7),
        Rule("count", "guide", 1, 1, companies=(draw.choice(companies),)),
        Rule("count", "sport:*", max=draw.choice((1, 2))),
        Rule("share", "gender:F", draw.choice((0, 25)), draw.choice((50, 66.7, 100))),
        Rule(
            "average",
            "aom",
            draw.choice((2, 3.5)),
            draw.choice((6, 7.5)),
            brigade=draw.random() < 0.3,
        ),
    ]
    return Problem(
        students,
        companies,
        rules=tuple(rule for rule in rules if draw.random() < 0.25),
        pairs=tuple(pair for pair in pairs if draw.random() < 0.25),
        pins=tuple(pin for pin in pins if draw.random() < 0.2),
        weights={"aom": 0.7, "mom": 0.3},
        others=others,
        battalions={1: 1, 2: 1, 3: draw.choice((1, 2))},
        no_return=draw.random() < 0.3,
        from_plan={alpha: draw.choice(companies) for alpha in ["gone", *alphas[:-1]]},
    )


def _random_student(draw, alpha):
    values = {
        "aom": str(draw.randint(1, 9)),
        "mom": draw.choice(("", "-1.5", "0.25", "2", "3", "7.75")),
        "gender": draw.choice("MF"),
        "guide": draw.choice(("yes", "no")),
        "stay_in_battalion": "yes" if draw.random() < 0.04 else "no",
    }
    return Student(
        alpha,
        draw.choice((1, 1, 2, 2, 3, 3, None)),
        values,
        draw.choice(((), (), ("Crew",), ("Track",), ("Crew", "Track"))),
        former_companies=(draw.randint(1, 3),) if draw.random() < 0.3 else (),
        home=(draw.uniform(25, 48), draw.uniform(-120, -70)),
    )


def every_plan(problem, goal):
    """Each plan that the evaluator accepts."""
    alphas = [each.alpha for each in problem.students]
    choices = [
        [
            c
            for c in problem.companies
            if goal == "min" or c != s.company or s.alpha in problem.pinned
        ]
        for s in problem.students
    ]
    plans = (dict(zip(alphas, companies, strict=True)) for companies in product(*choices))
    return [plan for plan in plans if not find_breaches(problem, plan, goal)]


def best_value(problem, options: Options):
    values = [value_of(problem, plan, options) for plan in every_plan(problem, options.goal)]
    return min(values, key=lambda v: (sense(options.goal) * v.objective, v.then), default=None)
