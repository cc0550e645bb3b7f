"""Linear expressions, as lists that need no PuLP until they are put into a program."""

from collections.abc import Iterable
from typing import Any

Variable = Any
Expression = list[tuple[Variable, float]]


def scaled(expression: Iterable[tuple[Variable, float]], factor: float) -> Expression:
    return [(variable, weight * factor) for variable, weight in expression]


def added(expressions: Iterable[Expression]) -> Expression:
    """Their sum, with each variable once, as a program needs it."""
    total: dict[int, tuple[Variable, float]] = {}
    for expression in expressions:
        for variable, weight in expression:
            total[id(variable)] = (variable, weight + total.get(id(variable), (None, 0))[1])
    return list(total.values())
