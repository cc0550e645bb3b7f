from dataclasses import replace

import pytest

from solver import Options, Pair, Problem, Wish, solve
from tests.solver.tiny import student


def mates_who_ask_for_each_other(companies):
    """Four in each company, in two couples of friends: every request met makes one pair."""
    students = tuple(student(f"s{n:03}", n // 4 + 1) for n in range(4 * companies))
    requests = tuple(
        Pair(a.alpha, b.alpha, "friend") for a, b in zip(students[::2], students[1::2], strict=True)
    )
    wishes = (Wish("fresh_faces"), Wish("requests", priority=2))
    return Problem(students, tuple(range(1, companies + 1)), pairs=requests, wishes=wishes)


@pytest.mark.parametrize(("companies", "engine"), [(5, "milp"), (20, "auto")])
def test_a_wish_that_has_enough_gives_way_up_to_that_and_claims_no_proof(companies, engine):
    problem = replace(mates_who_ask_for_each_other(companies), enough={1: 7})
    result = solve(problem, Options("wishes", engine=engine))
    assert [wish.value for wish in result.wishes] == [7, 7]
    assert (result.status, result.bound) == ("feasible", 0)
