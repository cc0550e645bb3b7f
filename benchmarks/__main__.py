"""Prints the table of docs/benchmarks.md, a line at a time."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from benchmarks import classes, command, crowd, pages, solving
from benchmarks.measurement import HEADER, Measurement
from benchmarks.plot import plot
from solver import warm_up

PARTS = ("goals", "published", "shapes", "pages", "crowd")
SLOW_CASES = 3


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--classes", type=int, default=10, help="how many classes and seeds")
    parser.add_argument("--limit", type=float, default=20, help="seconds for BRP-DEV and BRP-PAIRS")
    parser.add_argument("--postgresql", metavar="URL", help="an empty database, for the crowd")
    parser.add_argument("--plot", type=Path, metavar="FILE")
    return parser.parse_args()


def measure(arguments: argparse.Namespace) -> Iterator[Measurement]:
    count = arguments.classes
    usual = [classes.usual(seed) for seed in range(count)]
    if "goals" in arguments.only:
        yield (yardstick := solving.yardstick(usual))
        yield from (goals := list(solving.goals(usual, yardstick.median)))
        yield command.overhead(count, yardstick.median)
        yield pages.press_to_audit(count, yardstick.median)
        yield solving.tight_rules()
        yield command.ten_times(count, goals[-1].median)
    if "published" in arguments.only:
        yield from solving.alternatives(usual, arguments.limit)
        yield solving.shuffle(usual)
    if "shapes" in arguments.only:
        yield from solving.shapes(count)
        yield solving.home_towns(usual)
        yield solving.repairs(usual, "usual")
        yield solving.repairs([classes.tight(seed) for seed in range(SLOW_CASES)], "tight")
    if "pages" in arguments.only:
        yield from pages.pages()
    if "crowd" in arguments.only:
        yield crowd.crowd("SQLite")
        if arguments.postgresql:
            yield crowd.crowd("PostgreSQL", arguments.postgresql)


def main() -> None:
    arguments, measurements = parse_arguments(), []
    warm_up()
    print(HEADER)
    for measurement in measure(arguments):
        print(measurement.as_row(), flush=True)
        measurements.append(measurement)
    if arguments.plot:
        plot(measurements, arguments.plot)


if __name__ == "__main__":
    main()
