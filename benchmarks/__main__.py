"""Prints the table of docs/benchmarks.md, a line at a time."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from benchmarks import classes, command, crowd, pages, solving, wishes
from benchmarks.measurement import HEADER, Measurement
from benchmarks.plot import plot
from solver import warm_up

PARTS = ("goals", "process", "published", "shapes", "wishes", "pages", "crowd")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("--only", nargs="*", choices=PARTS, default=PARTS)
    add("--classes", type=int, default=6, help="how many classes and seeds")
    add("--few", type=int, default=2, help="the same, for work that takes long")
    add("--limit", type=float, default=20, help="seconds for models that do not finish")
    add("--files", nargs="+", type=Path, default=(), metavar="FOLDER", help="your own, as well")
    add("--postgresql", metavar="URL", help="an empty database, for the crowd")
    add("--plot", type=Path, metavar="FILE")
    return parser.parse_args()


def measure(arguments: argparse.Namespace) -> Iterator[Measurement]:
    count, few = arguments.classes, arguments.few
    usual = [classes.usual(seed) for seed in range(count)]
    if "goals" in arguments.only:
        yield from solving.goals(usual)
    if "published" in arguments.only:
        yield from solving.alternatives(usual[:1], arguments.limit)
        yield solving.shuffle(usual)
        yield from solving.full_models(usual[0], arguments.limit)
    if "process" in arguments.only:
        yield command.overhead(count)
        yield pages.press_to_audit(few)
        yield command.ten_times("all", 1)
        yield command.ten_times("alike", 1)
    if "shapes" in arguments.only:
        yield from solving.shapes(few)
        yield solving.repairs(usual, "usual")
        yield solving.repairs([classes.tight(seed) for seed in range(few)], "tight")
    if "wishes" in arguments.only:
        yield from wishes.wishes(few)
    for folder in arguments.files:
        yield command.own_files(folder, few)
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
