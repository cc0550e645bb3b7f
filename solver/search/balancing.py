"""Evens out the figures of a plan by exact exchanges, which leave every level's tally as it is."""

import numpy as np

from solver.clock import Clock
from solver.gap_bounds import best_totals
from solver.rows import Floats, Ints
from solver.search.costs import Figure
from solver.search.kernels.meet_in_middle import Scores, even_out, new_sets
from solver.search.kernels.swaps import Swaps, new_swaps
from solver.search.searcher import Searcher
from solver.search.tuning import TUNING


def exchange_scores(searcher: Searcher, clock: Clock) -> bool:
    """Improve the current plan. True if it ends as even as its company sizes allow."""
    compiled, figures = searcher.compiled, searcher.levels[searcher.level].figures
    companies = len(compiled.companies)
    if not figures or companies < 2:
        return True
    kinds = _kinds(searcher, figures)
    scores, negligible = _scores(searcher, figures, kinds)
    swaps, sets = harmless_swaps(searcher, kinds, with_averages=False), new_sets(len(figures))
    # A small class gives so few exchanges that waiting long for one is no use.
    work = (
        min(TUNING.sets_per_company, 10 * (len(compiled.units) // companies + 1) ** 2) * companies
    )
    record, idle, settled = np.inf, 0, False
    while clock.left:
        by_score = (scores.weight * scores.excess**2).sum(axis=0)
        settled = bool((_is_settled(scores) | (by_score <= negligible)).all())
        is_stuck = unevenness(searcher) > TUNING.even_enough
        gained = by_score.sum() < TUNING.progress[is_stuck] * record
        record, idle = (by_score.sum(), 0) if gained else (record, idle + 1)
        if settled or idle >= _patience(scores, figures, is_stuck):
            break
        clock.tick()
        even_out(searcher.data, searcher.state, searcher.weights, swaps, scores, sets, work)
    searcher.note_plan()
    return settled


def harmless_swaps(searcher: Searcher, kinds: Ints, with_averages: bool) -> Swaps:
    """Without `with_averages`, only a whole exchange need keep the limits on averages."""
    rows = [row for costs in searcher.levels for row in (*costs.rows, *costs.convex_rows)]
    in_use = rows[: searcher.weights.rows_in_use]
    strict = np.array([with_averages or row.measure != "average" for row in in_use], dtype=float)
    return new_swaps(kinds, strict, searcher.limits(searcher.state.tally[searcher.level]))


def deviations(searcher: Searcher) -> Floats:
    """Over companies, of each figure up to the level in hand, in the students' own deviation."""
    state, figures = searcher.state, searcher.data.figures
    found = np.zeros(int((figures.level <= searcher.level).sum()))
    for k in range(len(found)):
        heads = state.counted[:, k] if figures.known[:, k].any() else state.heads.mean()
        present = state.counted[:, k] > 0
        if present.sum() > 1:
            found[k] = (state.excess[:, k] / np.maximum(heads, 1))[present].std(ddof=1)
    return found


def unevenness(searcher: Searcher) -> float:
    """The deviation of the level's least even figure."""
    count = len(searcher.levels[searcher.level].figures)
    return float(deviations(searcher)[-count:].max())


def _patience(scores: Scores, figures: list[Figure], is_stuck: bool) -> int:
    totals = not any(figure.averaged for figure in figures)
    if totals and np.abs(scores.excess).max() < TUNING.nearly_even:
        return TUNING.idle_looks_near_proof
    return TUNING.idle_looks_when_stuck if is_stuck else TUNING.idle_looks


def _kinds(searcher: Searcher, figures: list[Figure]) -> Ints:
    """Trades keep sizes, and for averages each company's number of known scores, as they are."""
    known = [figure.score.known for figure in figures if figure.averaged]
    traits = np.stack([searcher.compiled.sizes, *known], axis=1)
    return np.unique(traits, axis=0, return_inverse=True)[1].ravel().astype(np.int64)


def _scores(searcher: Searcher, figures: list[Figure], kinds: Ints) -> tuple[Scores, Floats]:
    """The kernel's view of the figures, and for each the unevenness that is negligible."""
    where, companies = searcher.state.where, len(searcher.compiled.companies)
    values, excess, weight, negligible = [], [], [], []
    heaviest = max(figure.weight / figure.score.scale for figure in figures)
    for figure in figures:
        score = figure.score
        divisor = _least_trade(score.totals, kinds)
        lowest = (score.totals / np.maximum(score.known, 1))[score.known > 0].min()
        totals = (score.totals - figure.averaged * np.floor(lowest) * score.known) / divisor
        worth = (figure.weight / score.scale / heaviest * divisor) ** 2
        counts = (
            np.bincount(where, score.known, companies) if figure.averaged else np.ones(companies)
        )
        values.append(totals)
        excess.append(
            np.bincount(where, totals, companies) - _targets(totals, counts.astype(float))
        )
        weight.append(np.where(counts > 0, worth / np.maximum(counts, 1) ** 2, 0))
        negligible.append(worth * companies * (TUNING.negligible * score.deviation / divisor) ** 2)
    finest = np.maximum(1, np.abs(values).max(axis=1) * 1e-9)
    by_company = (np.ascontiguousarray(np.stack(each, axis=1)) for each in (values, excess, weight))
    return Scores(*by_company, finest), np.array(negligible)  # type: ignore[call-arg]


def _targets(totals: Floats, counts: Floats) -> Floats:
    """Each company's total in the most even plan: where the bound knows it, the very same."""
    proportional = counts * (totals.sum() / counts.sum())
    whole = np.abs(totals).sum() < 2**53 and not (totals % 1).any()
    best = best_totals(int(totals.sum()), counts.astype(int).tolist()) if whole else None
    if best is None:
        return proportional
    # Half way between two totals, either is as near as can be.
    by_count = {count: int(mean) + 0.5 * (mean.denominator > 1) for count, mean in best.items()}
    return np.array([by_count.get(int(count), 0) for count in counts], dtype=float)


def _least_trade(totals: Floats, kinds: Ints) -> int:
    """Every trade passes a multiple of this many points."""
    if np.abs(totals).max() >= 2**53:
        return 1
    one_of_each = totals[np.unique(kinds, return_index=True)[1]]
    return int(np.gcd.reduce((totals - one_of_each[kinds]).astype(np.int64))) or 1


def _is_settled(scores: Scores) -> Floats:
    """For each score, whether no whole point passed between two companies would help."""
    weight = np.where(scores.weight > 0, scores.weight, np.nan)
    giving = np.nanmin(weight * (1 - 2 * scores.excess), axis=0)
    taking = np.nanmin(weight * (1 + 2 * scores.excess), axis=0)
    return giving + taking >= -1e-6 * np.nanmax(weight, axis=0)
