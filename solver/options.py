"""How to solve: the goal, the engine and the budget."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

Goal = Literal["min", "dev", "pairs", "all", "hometown", "repair", "alike", "wishes", "rebalance"]
Balance = Literal["averages", "totals"]
Engine = Literal["auto", "milp", "full"]
Formulation = Literal["compact", "published"]
Phase = Literal["counting", "searching", "balancing", "model", "diagnosing", "checking"]


@dataclass(frozen=True)
class Options:
    """`balance` applies to the goal `dev`. `solver` is any name that PuLP knows."""

    goal: Goal = "all"
    balance: Balance = "averages"
    engine: Engine = "auto"
    formulation: Formulation = "compact"
    solver: str = "HiGHS"
    time_limit: float = 60.0
    seed: int = 0


@dataclass(frozen=True)
class Progress:
    """Where a run stands. It never names a student."""

    phase: Phase
    seconds: float
    best: float | None = None
    bound: float | None = None


OnProgress = Callable[[Progress], None]
