"""The whole `brp solve` process: what it adds to a solve, and its memory at ten times the size."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

from benchmarks.classes import tenfold_recipe, usual_recipe
from benchmarks.measurement import Measurement, span
from scenarios.files.plans import read_plan
from scenarios.synthetic import Recipe, class_files, generate, paper_rules
from solver import Audit, audit

BRP = [sys.executable, "-m", "brp_site.cli"]
GIGABYTE = 10**9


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
        inputs = ["roster.csv", "--pairs", "pairs.csv", "--rules", "rules.toml", "--goal", goal]
        command = [
            *BRP,
            "solve",
            *inputs,
            "--seed",
            str(recipe.seed),
            "--out",
            "plan.csv",
            "--json",
        ]
        started, memory = time.perf_counter(), 0
        with psutil.Popen(
            command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as process:
            while process.poll() is None:
                with suppress(psutil.NoSuchProcess):
                    memory = max(memory, process.memory_info().rss)
                time.sleep(0.005)
            whole, answer = time.perf_counter() - started, json.load(process.stdout)
        problem = paper_rules(made).problem(made.students, made.pairs)
        plan = read_plan(Path(folder, "plan.csv").read_bytes(), "plan.csv", problem.alphas)
    return _Run(answer["seconds"], whole - answer["seconds"], memory, audit(problem, plan, "all"))


def overhead(count: int, yard: float) -> Measurement:
    added = [_solve_files(usual_recipe(seed), "pairs").added for seed in range(count)]
    return Measurement("what the `brp solve` process adds", added, target=yard / 4)


def ten_times(count: int, usual_seconds: float) -> Measurement:
    runs = [_solve_files(tenfold_recipe(seed), "all") for seed in range(count)]
    pairs, memory = [run.audit.pairs for run in runs], max(run.memory for run in runs)
    spreads = [score.sd_of_averages for run in runs for score in run.audit.balance.values()]
    lawful = all(run.audit.keeps_every_rule for run in runs)
    return Measurement(
        "`all`, 10,970 students in 300 companies",
        [run.solving for run in runs],
        f"{span(pairs)} pairs; SD {span(spreads, 3)}; {memory / 10**6:.0f} MB",
        target=20 * usual_seconds,
        sound=lawful and not any(pairs) and max(spreads) <= 0.5 and memory < GIGABYTE,
    )
