"""A goal's model, built over any set of choices."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.compiled import Compiled
from solver.milp.linear import Expression, added, scaled
from solver.milp.placement import Placement
from solver.milp.program import Program
from solver.options import Options
from solver.rows import Ints, Mask
from solver.stages import Stage


@dataclass(frozen=True)
class Model:
    """The rules, and an expression for the cost of each stage. It has no objective yet."""

    placement: Placement
    costs: list[Expression]

    @property
    def program(self) -> Program:
        return self.placement.program


def all_choices(compiled: Compiled) -> Mask:
    return np.ones(compiled.open.shape, dtype=bool)


def choices_of(compiled: Compiled, where: Ints) -> Mask:
    return np.arange(len(compiled.companies)) == where[:, None]


def build_model(
    compiled: Compiled, options: Options, stages: Sequence[Stage], choices: Mask
) -> Model:
    published = options.formulation == "published"
    placement = Placement(Program(f"BRP-{options.goal.upper()}"), compiled, choices, published)
    costs = [stage.objective(placement, f"p{place}") for place, stage in enumerate(stages, 1)]
    return Model(placement, costs)


def single_model(compiled: Compiled, options: Options, stages: Sequence[Stage]) -> Program:
    """The whole goal in one objective, where a point of each stage outweighs all that follow.

    That takes whole values, so it ends with the first stage that has others.
    """
    last = next((place for place, stage in enumerate(stages) if not stage.whole), len(stages))
    stages = stages[: last + 1]
    model = build_model(compiled, options, stages, all_choices(compiled))
    objective: Expression = []
    for stage, cost in zip(stages, model.costs, strict=True):
        objective = added([scaled(objective, math.ceil(1.01 * stage.span) + 1), cost])
    model.program.minimise(objective)
    return model.program
