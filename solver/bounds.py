"""The best value that any plan could have, by arithmetic alone. docs/models.md has the proofs."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import reduce
from operator import or_

import numpy as np

from solver.compiled import Compiled
from solver.evaluator.figures import pairs_among
from solver.geography import average_distance
from solver.options import Options
from solver.problem import Problem


def arithmetic_bound(compiled: Compiled, options: Options) -> float:
    match options.goal:
        case "min":
            return int(compiled.least_cost.sum())
        case "pairs" | "all":
            return sum(fewest_pairs(compiled))
        case "dev":
            return least_total_gaps(compiled.problem) if options.balance == "totals" else 0
        case "hometown":
            return most_home_spread(compiled.problem)
        case "repair":
            return fewest_moves(compiled)


def fewest_pairs(compiled: Compiled) -> list[int]:
    """For each old company, the fewest pairs that its students can form on their own."""
    packed = np.packbits(compiled.open, axis=1, bitorder="little")
    masks = [int.from_bytes(row.tobytes(), "little") for row in packed]
    return [_fewest_in_group(group, masks) for group in compiled.old_groups]


def _fewest_in_group(units: list[int], masks: list[int]) -> int:
    anywhere = reduce(or_, (masks[unit] for unit in units))
    width = anywhere.bit_count()
    confined = [masks[unit] for unit in units if masks[unit] not in (0, anywhere)]
    linked = sorted((heads for heads in Counter(units).values() if heads > 1), reverse=True)
    starts = (_spread_confined(confined), linked[:width])
    return max(_fill_evenly(loads, width, len(units) - sum(loads)) for loads in starts)


def _fill_evenly(loads: list[int], width: int, free: int) -> int:
    """The pairs after `free` more students each join the emptiest of `width` companies."""
    if not width:
        return 0
    heap = sorted(loads + [0] * (width - len(loads)))
    for _ in range(free):
        heapq.heapreplace(heap, heap[0] + 1)
    return pairs_among(heap)


def _companies_in(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def _spread_confined(masks: list[int]) -> list[int]:
    """The most even loads: a min-cost flow, each student taking the cheapest augmenting path."""
    seated: dict[int, Counter[int]] = defaultdict(Counter)
    loads, emptiest = dict.fromkeys(_companies_in(reduce(or_, masks, 0)), 0), 0
    for mask in masks:
        if not emptiest:
            least = min(loads.values())
            emptiest = sum(1 << company for company, load in loads.items() if load == least)
        came_by = _reachable(mask, seated, emptiest)
        company = min(came_by, key=loads.__getitem__)
        loads[company] += 1
        emptiest &= ~(1 << company)
        while True:
            source, mover = came_by[company]
            seated[company][mover] += 1
            if source is None:
                break
            seated[source] -= Counter([mover])
            company = source
    return [load for load in loads.values() if load]


def _reachable(
    mask: int, seated: dict[int, Counter[int]], emptiest: int
) -> dict[int, tuple[int | None, int]]:
    """Companies that can take one more, with where the newcomer comes from and their mask.

    The search ends at the first of the `emptiest`, which no other can beat.
    """
    came_by: dict[int, tuple[int | None, int]] = {}
    movers: list[tuple[int | None, int]] = [(None, mask)]
    seen = 0
    for source, mover in movers:
        if mover & emptiest:
            return came_by | {next(_companies_in(mover & emptiest)): (source, mover)}
        for company in _companies_in(mover & ~seen):
            came_by[company] = (source, mover)
            movers += [(company, each) for each in seated[company]]
        seen |= mover
    return came_by


def least_total_gaps(problem: Problem) -> float:
    """Totals are multiples of the scores' common divisor, so a remainder r leaves r(C - r) gaps."""
    companies, bound = len(problem.companies), 0.0
    for name, weight in problem.balanced_scores.items():
        score = problem.columns.score(name)
        units = [score.units.get(alpha, 0) for alpha in problem.alphas]
        divisor = math.gcd(*units) or 1
        remainder = sum(units) // divisor % companies
        bound += weight * remainder * (companies - remainder) * divisor / score.scale
    return bound


def most_home_spread(problem: Problem) -> float:
    """No plan lifts every company above (n - 1) / (n - C) times the class-wide average."""
    homes = sorted(student.home for student in problem.students if student.home)
    spare = len(homes) - len(problem.companies)
    return (average_distance(homes) or 0.0) * (len(homes) - 1) / max(spare, 1)


def fewest_moves(compiled: Compiled) -> int:
    """Forced moves, and one for each of a set of couples who share a company but no partner."""
    counted: set[int] = set()
    for u, v in compiled.apart.tolist():
        if compiled.home[u] == compiled.home[v] >= 0 and counted.isdisjoint((u, v)):
            counted.update((u, v))
    return int(compiled.least_cost.sum()) + len(counted) // 2
