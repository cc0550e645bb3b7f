"""The whole `brp solve` process: what it adds to a solve, and its memory at ten times the size."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from benchmarks.classes import tenfold_recipe, usual_recipe
from benchmarks.measurement import Measurement, span
from benchmarks.trials import summary
from scenarios.synthetic import Recipe, class_files, generate, paper_rules
from solver import Audit, audit

BRP = [sys.executable, "-m", "brp_site.cli"]


@dataclass(frozen=True)
class _Run:
    solving: float
    added: float
    memory: int
    audit: Audit


def _solve_files(recipe: Recipe, goal: str) -> _Run:
    made = generate(recipe)
    with tempfile.TemporaryDirectory() as folder:
        for name, data in class_files(made).items():
            Path(folder, name).write_bytes(data)
        answer, whole, memory = _brp_solve(Path(folder), "--goal", goal, "--seed", str(recipe.seed))
    plan = {row["alpha"]: row["new_company"] for row in answer["assignments"]}
    report = audit(paper_rules(made).problem(made.students, made.pairs), plan, "all")
    return _Run(answer["seconds"], whole - answer["seconds"], memory, report)


def _brp_solve(folder: Path, *options: str) -> tuple[dict[str, Any], float, int]:
    """The answer, the seconds of the whole process, and its largest memory."""
    pairs = ["--pairs", "pairs.csv"] if (folder / "pairs.csv").exists() else []
    command = [*BRP, "solve", "roster.csv", *pairs, "--rules", "rules.toml", "--json", *options]
    started, memory = time.perf_counter(), 0
    with tempfile.TemporaryFile() as out:
        with psutil.Popen(command, cwd=folder, stdout=out, stderr=subprocess.DEVNULL) as process:
            while process.poll() is None:
                with suppress(psutil.NoSuchProcess):
                    memory = max(memory, process.memory_info().rss)
                time.sleep(0.005)
        whole = time.perf_counter() - started
        out.seek(0)
        return json.load(out), whole, memory


def overhead(count: int) -> Measurement:
    added = [_solve_files(usual_recipe(seed), "pairs").added for seed in range(count)]
    return Measurement("what the `brp solve` process adds", added)


def ten_times(goal: str, count: int) -> Measurement:
    runs = [_solve_files(tenfold_recipe(seed), goal) for seed in range(count)]
    audits, memory = [run.audit for run in runs], max(run.memory for run in runs)
    return Measurement(
        f"`{goal}`, 10,970 students in 300 companies",
        [run.solving for run in runs],
        f"{summary(audits, with_groups=goal == 'alike')}; {memory / 10**6:.0f} MB",
    )


def own_files(folder: Path, count: int) -> Measurement:
    """A folder with roster.csv, rules.toml and perhaps pairs.csv, under its default goal."""
    answers = [_brp_solve(folder, "--seed", str(seed))[0] for seed in range(count)]
    by_term = zip(*(answer["wishes"] for answer in answers), strict=True)
    values = (f"{each[0]['kind']} {span([term['value'] for term in each])}" for each in by_term)
    return Measurement(f"`{folder.name}`", [each["seconds"] for each in answers], "; ".join(values))
