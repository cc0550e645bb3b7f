"""The synthetic classes that are measured: like the paper's, and of other shapes."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from itertools import cycle
from random import Random

from scenarios.synthetic import Recipe, generate, paper_rules
from solver import Options, Pin, Problem, Rule, Student, solve, suggest_rules


def usual_recipe(seed: int) -> Recipe:
    """Alternately like the paper's classes of 2023 and 2024."""
    return Recipe(year=2023 + seed % 2, seed=seed)


def tenfold_recipe(seed: int) -> Recipe:
    return Recipe(students=10_970, companies=300, couples=250, ties=140, seed=seed)


def usual(seed: int) -> Problem:
    return _with_rules(usual_recipe(seed))


def tight(seed: int) -> Problem:
    return _with_rules(replace(usual_recipe(seed), couples=150, ties=60), narrow=True)


def _with_rules(recipe: Recipe, narrow: bool = False) -> Problem:
    made = generate(recipe)
    return paper_rules(made, narrow).problem(made.students, made.pairs)


def _changed(seed: int, change: Callable[[Student, Random], Student]) -> Problem:
    problem, random = usual(seed), Random(seed)
    problem = replace(problem, students=tuple(change(each, random) for each in problem.students))
    return replace(problem, rules=suggest_rules(problem))


def _rescored(seed: int, score: Callable[[int, Random], str]) -> Problem:
    def change(student: Student, random: Random) -> Student:
        scores = {name: score(int(student.values[name]), random) for name in ("aom", "mom")}
        return replace(student, values=student.values | scores)

    return _changed(seed, change)


def _uneven_old_groups(seed: int) -> Problem:
    sizes = [2, 140, 5, 90, 12, 60] + [33] * 24
    companies = cycle([number for number, size in enumerate(sizes, 1) for _ in range(size)])

    def change(student: Student, random: Random) -> Student:
        untied = student.values | {"stay_in_battalion": "no"}
        return replace(student, company=next(companies), values=untied)

    return _changed(seed, change)


def _heavily_pinned(seed: int) -> Problem:
    """Half of the class is pinned, to places from a plan that keeps every rule."""
    problem = usual(seed)
    plan = solve(problem, Options("min", seed=seed + 1)).plan or {}
    pinned = Random(seed).sample(sorted(plan), len(plan) // 2)
    return replace(problem, pins=tuple(Pin(alpha, plan[alpha]) for alpha in pinned))


def many_columns(seed: int, columns: int) -> Problem:
    """Each value of each category is held within one student, around a plan that is planted."""
    random, plain = Random(seed), untied(seed)
    plan = solve(plain, Options("pairs", seed=seed + 1)).plan or {}
    seats = sorted(plan)
    values: dict[str, dict[str, str]] = {alpha: {} for alpha in plan}
    rules = []
    for column in range(columns):
        weights = [0.5 + random.random() for _ in range(2 + column % 4)]
        drawn = sorted(random.choices(range(len(weights)), weights, k=len(plan)))
        # Dealing the sorted values round the companies gives each the floor or the ceiling.
        seats.sort(key=lambda alpha: (plan[alpha], random.random()))
        for alpha, value in zip(_round_the_companies(seats, plan), drawn, strict=True):
            values[alpha][f"column{column}"] = f"v{value}"
        for value, count in Counter(drawn).items():
            low, high = count // len(plain.companies), -(-count // len(plain.companies))
            rules.append(Rule("count", f"column{column}:v{value}", low, high))
    students = (replace(each, values=each.values | values[each.alpha]) for each in plain.students)
    return replace(plain, students=tuple(students), rules=tuple(rules))


def _round_the_companies(alphas: list[str], plan: dict[str, int]) -> list[str]:
    """One of each company in turn, the larger companies first."""
    sizes, seated, turn = Counter(plan.values()), Counter[int](), {}
    for alpha in alphas:
        turn[alpha] = (seated[plan[alpha]], -sizes[plan[alpha]], plan[alpha])
        seated[plan[alpha]] += 1
    return sorted(alphas, key=turn.__getitem__)


def untied(seed: int) -> Problem:
    """With no rule, couple or battalion tie."""
    problem = _with_rules(replace(usual_recipe(seed), couples=0, ties=0))
    return replace(problem, rules=())


SHAPES: dict[str, Callable[[int], Problem]] = {
    "2 companies": lambda seed: _with_rules(Recipe(students=1100, companies=2, seed=seed)),
    "150 companies": lambda seed: _with_rules(Recipe(students=1100, companies=150, seed=seed)),
    "old groups of 2 to 140": _uneven_old_groups,
    "fractional scores": lambda seed: _rescored(seed, lambda n, r: f"{n + r.random():.3f}"),
    "a fifth of scores unknown": lambda seed: _rescored(
        seed, lambda n, r: "" if r.random() < 0.2 else str(n)
    ),
    "many ties: 12 distinct scores": lambda seed: _rescored(seed, lambda n, r: str(n // 100)),
    "half the class pinned": _heavily_pinned,
    "tight rules": tight,
    "intake": lambda seed: _with_rules(Recipe(intake=True, seed=seed)),
}
