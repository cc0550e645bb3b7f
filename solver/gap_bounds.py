"""The least gaps that whole scores allow between companies of given sizes.

Among companies of one size, totals are best at the floor or the ceiling of their mean. With two
sizes, that leaves one whole number to choose: the total of all the larger companies.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import combinations, count
from math import floor


def best_totals(total: int, sizes: Sequence[int]) -> dict[int, Fraction] | None:
    """For each size, the mean total of its companies in the plan whose averages are most even.

    None with more than two sizes. Companies of size 0 have no average, and are left out.
    """
    companies = Counter(size for size in sizes if size)
    if len(companies) == 1:
        return {size: Fraction(total, number) for size, number in companies.items()}
    if len(companies) != 2:
        return None
    (small, smalls), (large, larges) = sorted(companies.items())

    def means(of_large: int) -> dict[int, Fraction]:
        return {small: Fraction(total - of_large, smalls), large: Fraction(of_large, larges)}

    fair = total * large * larges // sum(sizes)
    best, least = means(fair), least_gaps(means(fair), companies)
    for start, step in ((fair + 1, 1), (fair - 1, -1)):
        for trial in map(means, count(start, step)):
            # The gaps between the two sizes alone are at least this, and it only grows from here.
            if smalls * larges * abs(trial[small] / small - trial[large] / large) >= least:
                break
            if (gaps := least_gaps(trial, companies)) < least:
                best, least = trial, gaps
    return best


def least_gaps(means: Mapping[int, Fraction], companies: Mapping[int, int]) -> Fraction:
    """The gaps between averages when `companies[size]` companies have totals around each mean."""
    averages = []
    for size, mean in means.items():
        above = int((mean - floor(mean)) * companies[size])
        averages.append((Fraction(floor(mean), size), companies[size] - above))
        averages.append((Fraction(floor(mean) + 1, size), above))
    gaps = (m * n * abs(a - b) for (a, m), (b, n) in combinations(averages, 2))
    return sum(gaps, Fraction(0))
