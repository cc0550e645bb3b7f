"""Synthetic classes of the paper's sizes."""

from dataclasses import replace
from functools import cache

from scenarios.synthetic import Recipe, generate, paper_rules


@cache
def full_class(year=2023, tight=False, **recipe):
    if tight:
        recipe = {"couples": 150, "ties": 60, **recipe}
    made = generate(Recipe(year=year, **recipe))
    return paper_rules(made, tight).problem(made.students, made.pairs)


def with_limits(problem, of, **limits):
    rules = tuple(replace(rule, **limits) if rule.of == of else rule for rule in problem.rules)
    return replace(problem, rules=rules)


def with_values(problem, alphas, **values):
    students = tuple(
        replace(each, values=each.values | values) if each.alpha in alphas else each
        for each in problem.students
    )
    return replace(problem, students=students)
