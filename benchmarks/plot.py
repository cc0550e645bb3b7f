"""The picture in docs/benchmarks.md."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.measurement import Measurement

OURS, PUBLISHED = "#1f3a68", "#a9b1bf"


def plot(measurements: Sequence[Measurement], path: Path) -> None:
    rows = sorted((each for each in measurements if each.plotted), key=lambda each: -each.median)
    figure = Figure(figsize=(8, 0.4 * len(rows) + 1), layout="constrained")
    axes = figure.subplots()
    for place, row in enumerate(rows):
        colour = PUBLISHED if row.work.startswith("published") else OURS
        axes.barh(place, row.median, height=0.6, color=colour)
        axes.plot([row.median, max(row.seconds)], [place, place], color="black", linewidth=1)
        axes.text(1.15 * max(row.seconds), place, f"{row.median:.2g} s", va="center")
    axes.set_yticks(range(len(rows)), [row.work.replace("`", "") for row in rows])
    axes.set(xscale="log", xlabel="seconds, log scale: median, with a line to the worst case")
    axes.set_xlim(0.01, 4 * max(max(row.seconds) for row in rows))
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=110, metadata={"Software": None})
