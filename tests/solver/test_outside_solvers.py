"""These run with every solver that is installed. Gurobi and CPLEX join in where they are."""

import ctypes
import os
import random

import pulp
import pytest

from solver import InputError, Options, Problem, available_solvers, solve
from solver.milp import backends
from solver.milp.program import Program, value
from tests.solver.tiny import student

OTHERS = available_solvers()[1:]
CLASS = Problem(tuple(student(f"s{n}", n % 3 + 1, aom=n * n, mom=n) for n in range(9)), (1, 2, 3))


def knapsack(items):
    """Beside the constant, every choice of items is within the usual gap of 0.01% of the best."""
    draw, program = random.Random(1), Program("knapsack")
    weights = [draw.randint(20, 60) for _ in range(items)]
    worths = [weight + draw.randint(0, 5) for weight in weights]
    taken = [program.variable(f"x{n}", 0, 1, whole=True) for n in range(items)]
    room = sum(weights) // 2
    program.require("room", list(zip(taken, weights, strict=True)), high=room)
    program.minimise([(program.one, 1e7), *((x, -w) for x, w in zip(taken, worths, strict=True))])
    best = [0] * (room + 1)
    for weight, worth in zip(weights, worths, strict=True):
        best = [max(b, best[r - weight] + worth) if r >= weight else b for r, b in enumerate(best)]
    return program, taken, 1e7 - best[room]


@pytest.fixture
def stand_in(monkeypatch):
    """An outside solver that is HiGHS, apart from what the test makes it do first."""

    def install(before):
        def get_solver(name, **settings):
            before()
            return pulp.HiGHS(**settings)

        monkeypatch.setattr(pulp, "getSolver", get_solver)
        monkeypatch.setattr("solver.milp.program._installed_solvers", lambda: ["HiGHS", "ABACUS"])

    return install


@pytest.mark.parametrize("name", available_solvers())
def test_a_solver_goes_on_until_no_gap_is_left(name, capfd):
    program, _, best = knapsack(25)
    outcome = program.solve(name, 600)
    assert outcome.finished
    assert outcome.objective == outcome.bound == pytest.approx(best, abs=1e-4, rel=0)
    assert capfd.readouterr().out == ""


def test_a_solver_whose_gap_we_cannot_set_proves_nothing(stand_in):
    stand_in(lambda: None)
    outcome = knapsack(10)[0].solve("ABACUS", 600)
    assert outcome.objective is not None
    assert (outcome.finished, outcome.bound) == (False, -float("inf"))


def test_highs_keeps_a_start_that_it_has_had_no_time_to_better():
    program, taken, _ = knapsack(25)
    start = [(x, float(x is taken[3])) for x in taken]
    outcome = program.solve("HiGHS", 600, nodes=0, heuristics=False, start=start)
    assert not outcome.finished
    assert [value(x) for x in taken] == [initial for _, initial in start]


@pytest.mark.parametrize("name", available_solvers())
def test_a_start_does_not_change_the_optimum(name):
    program, taken, best = knapsack(10)
    outcome = program.solve(name, 600, start=[(x, 0) for x in taken])
    assert outcome.objective == pytest.approx(best, abs=1e-4, rel=0)


def test_a_banner_stays_out_of_standard_output(stand_in, capfd):
    def banners():
        print("From Python")
        os.write(1, b"Unbuffered\n")
        ctypes.CDLL(None).puts(b"From C")

    stand_in(banners)
    solve(CLASS, Options("pairs", engine="milp", solver="abacus"))
    ctypes.CDLL(None).fflush(None)
    print("the plan")
    assert capfd.readouterr().out == "the plan\n"


def refuse():
    raise RuntimeError("Model too large for size-limited license")


def test_a_licence_error_does_not_lose_the_plan(stand_in):
    stand_in(refuse)
    result = solve(CLASS, Options("pairs", solver="abacus"))
    assert result.plan is not None
    assert result.model.solver == "HiGHS"
    assert result.warnings == (
        "ABACUS could not solve the model: Model too large for size-limited license. "
        "HiGHS was used in its place.",
    )


def test_a_licence_error_is_bad_input_where_the_solver_was_to_do_everything(stand_in):
    stand_in(refuse)
    with pytest.raises(InputError, match=r"size-limited license\. Try HiGHS"):
        solve(CLASS, Options("pairs", engine="milp", solver="abacus"))


@pytest.mark.parametrize("name", backends.TAKES_A_START)
def test_the_real_size_limited_editions_lose_no_plan(name):
    if name not in OTHERS:
        pytest.skip(f"{name} is not installed")
    many = tuple(student(f"s{n}", n % 30 + 1, aom=n) for n in range(2100))
    result = solve(Problem(many, tuple(range(1, 31))), Options("pairs", solver=name))
    assert result.status == "optimal"
    assert result.model is not None
