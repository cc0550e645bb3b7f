"""Small random classes, and their best plans by trying every one."""

import random
from itertools import product

from solver import Options, Pair, Pin, Problem, Rule, Student
from solver.evaluator.rules import find_breaches
from solver.goals import stages_of
from solver.terms.base import PlanView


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
            if not problem.must_leave(goal) or c != s.company or s.alpha in problem.pinned
        ]
        for s in problem.students
    ]
    plans = (dict(zip(alphas, companies, strict=True)) for companies in product(*choices))
    return [plan for plan in plans if not find_breaches(problem, plan, goal)]


def costs_of(problem, plan, stages):
    view = PlanView(problem, plan)
    return [stage.cost([term.value(view) for term in stage.terms]) for stage in stages]


def best_costs(problem, options, plans=None):
    """What each stage of the goal costs in the best plan, or None without a plan."""
    stages = stages_of(problem, options)
    plans = every_plan(problem, options.goal) if plans is None else plans
    costs = (costs_of(problem, plan, stages) for plan in plans)
    return min(costs, key=lambda each: [float(f"{cost:.12g}") for cost in each], default=None)


def best_value(problem, options: Options):
    """The best objective of a goal that wants less, or None without a plan."""
    costs = best_costs(problem, options)
    return None if costs is None else costs[0]
