from dataclasses import replace

import highspy
import numpy as np
import pytest

from solver import InputError, Options, available_solvers, solve, write_model
from solver.compiled import Compiled
from solver.milp.models import all_choices, build_model, choices_of
from tests.solver.full_size import full_class
from tests.solver.tiny import best_value, every_plan, random_problem

POSSIBLE = next(p for p in map(random_problem, range(50)) if p.rules and every_plan(p, "pairs"))


@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize("formulation", ["compact", "published"])
def test_a_written_model_has_the_same_optimum_and_names_nobody(tmp_path, ending, formulation):
    options, path = Options("dev", "totals", formulation=formulation), tmp_path / f"m.{ending}"
    write_model(POSSIBLE, options, path)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(best_value(POSSIBLE, options))
    assert not any(word in path.read_text() for word in ("elder", "aom", "Crew", "gender"))


def test_the_published_min_has_a_variable_for_every_student_and_company():
    compiled = Compiled(full_class(), "min")
    model = build_model(
        compiled, Options("min", formulation="published"), [], all_choices(compiled)
    )
    assert model.program.variables == 32_911  # as in the paper's Table 3


def test_the_model_refuses_the_choices_of_a_plan_that_breaks_a_rule():
    compiled = Compiled(full_class(), "min")
    everyone_in_one = choices_of(compiled, np.zeros(len(compiled.units), dtype=int))
    model = build_model(compiled, Options("min"), [], everyone_in_one)
    model.program.minimise([])
    assert model.program.solve("HiGHS", 10).infeasible


@pytest.mark.parametrize("name", available_solvers())
def test_every_installed_solver_agrees(name):
    options = Options("pairs", engine="milp", solver=name.lower())
    result = solve(POSSIBLE, options)
    assert (result.status, result.model.solver) == ("optimal", name)
    assert result.objective == best_value(POSSIBLE, options)


def test_an_unknown_solver_is_refused_with_those_that_exist():
    with pytest.raises(InputError, match=r'No solver "abacus" is installed\. Choose from: HiGHS'):
        solve(POSSIBLE, Options(solver="abacus"))


def test_a_model_too_large_to_build_is_refused(tmp_path):
    problem = full_class()
    homes = tuple(replace(each, home=(40.0, -75.0)) for each in problem.students)
    with pytest.raises(InputError, match="too many to build"):
        write_model(replace(problem, students=homes), Options("hometown"), tmp_path / "m.lp")
    assert not list(tmp_path.iterdir())
