"""Evens out the weighted scores of a plan that already keeps every rule."""

import numpy as np

from solver.clock import Clock
from solver.options import Balance
from solver.rows import Floats, Ints
from solver.search.matching import Scores, even_out, new_sets
from solver.search.searcher import Searcher
from solver.search.swaps import new_swaps

WORK_PER_COMPANY = 10_000
PROGRESS = 0.95
PATIENCE = 50
# Totals within a few points of even are worth a longer wait: the last point brings a proof.
NEARLY_EVEN, PATIENCE_NEAR_PROOF = 3, 400
# Averages that differ by this share of the students' own spread are as good as equal.
NEGLIGIBLE = 1e-5


def balance_scores(searcher: Searcher, balance: Balance, clock: Clock) -> bool:
    """Improve the searcher's current plan. True if it ends as even as it could be."""
    compiled, data, state = searcher.compiled, searcher.data, searcher.state
    companies = len(compiled.companies)
    if not compiled.scores or companies < 2:
        return True
    kinds = _kinds(searcher, balance)
    scores, negligible = _scores(searcher, balance, kinds)
    counted = np.array([compiled.measure_of(row) != "average" for row in compiled.rows], float)
    swaps = new_swaps(data, state, kinds, counted)
    sets = new_sets(len(compiled.scores))
    # A small class gives so few exchanges that waiting long for one is no use.
    work = min(WORK_PER_COMPANY, 10 * (len(compiled.units) // companies + 1) ** 2) * companies
    record, idle = np.inf, 0
    while clock.left:
        unevenness = (scores.weight * scores.excess**2).sum(axis=0)
        if (_is_settled(scores) | (unevenness <= negligible)).all():
            return True
        near_proof = balance == "totals" and np.abs(scores.excess).max() < NEARLY_EVEN
        if idle >= (PATIENCE_NEAR_PROOF if near_proof else PATIENCE):
            break
        record, idle = (
            (unevenness.sum(), 0) if unevenness.sum() < PROGRESS * record else (record, idle + 1)
        )
        clock.report("balancing")
        even_out(data, state, swaps, scores, sets, work)
    return False


def _kinds(searcher: Searcher, balance: Balance) -> Ints:
    """Trades keep sizes, and for averages each company's number of known scores, as they are."""
    known = [score.known for score in searcher.compiled.scores if balance == "averages"]
    traits = np.stack([searcher.compiled.sizes, *known], axis=1)
    return np.unique(traits, axis=0, return_inverse=True)[1].ravel().astype(np.int64)


def _scores(searcher: Searcher, balance: Balance, kinds: Ints) -> tuple[Scores, Floats]:
    """The kernel's view of the scores, and for each the unevenness that is negligible."""
    where, companies = searcher.state.where, len(searcher.compiled.companies)
    values, excess, weight, negligible = [], [], [], []
    heaviest = max(score.weight for score in searcher.compiled.scores)
    for score in searcher.compiled.scores:
        divisor = _least_trade(score.totals, kinds)
        totals = score.totals / divisor
        worth = (score.weight / heaviest * divisor / score.scale) ** 2
        known = np.bincount(where, score.known, companies)
        shares = known if balance == "averages" else np.ones(companies)
        values.append(totals)
        excess.append(
            np.bincount(where, totals, companies) - shares * (totals.sum() / shares.sum())
        )
        weight.append(np.where(shares > 0, worth / np.maximum(shares, 1) ** 2, 0))
        spread = np.std(totals[score.known > 0] / score.known[score.known > 0])
        negligible.append(worth * companies * (NEGLIGIBLE * spread) ** 2)
    finest = np.maximum(1, np.abs(values).max(axis=1) * 1e-9)
    by_company = (np.ascontiguousarray(np.stack(each, axis=1)) for each in (values, excess, weight))
    return Scores(*by_company, finest), np.array(negligible)  # type: ignore[call-arg]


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
