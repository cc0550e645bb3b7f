import pytest

from solver import InputError, Options, Pair, Problem, Result, Rule, Student, solve, stored
from tests.solver.tiny import random_problem

FORMAT_1_PROBLEM = """{"format": 1, "data": {
  "students": [{"alpha": "007", "company": 1, "values": {"aom": "3"}, "sports": ["Crew"],
                "name": "Synthetic 1", "former_companies": [2], "home": [38.9, -76.5]}],
  "companies": [1, 2], "battalions": {"1": 1}, "weights": {"aom": 1.0}, "no_return": true,
  "rules": [{"measure": "count", "of": "students", "min": 0, "max": null, "companies": [2],
             "brigade": false}],
  "pairs": [{"alpha_1": "007", "alpha_2": "008", "kind": "apart"}],
  "pins": [], "others": [], "waivers": [], "from_plan": null}}"""


def test_a_problem_stored_in_format_1_opens():
    assert stored.loads(FORMAT_1_PROBLEM, Problem) == Problem(
        (Student("007", 1, {"aom": "3"}, ("Crew",), "Synthetic 1", (2,), (38.9, -76.5)),),
        (1, 2),
        (Rule("count", "students", 0, companies=(2,)),),
        (Pair("007", "008"),),
        weights={"aom": 1},
        battalions={1: 1},
        no_return=True,
    )


@pytest.mark.parametrize("seed", range(6))
def test_problems_and_results_come_back_whole(seed):
    problem = random_problem(seed)
    result = solve(problem, Options("repair"))
    assert stored.loads(stored.dumps(problem), Problem) == problem
    assert stored.loads(stored.dumps(result), Result) == result


def test_a_newer_format_is_refused():
    with pytest.raises(InputError, match="newer BRP"):
        stored.loads('{"format": 2, "data": {}}', Problem)
