from collections import Counter

import pytest

import solver
from scenarios.files.pairs import read_pairs
from scenarios.files.roster import read_roster
from scenarios.files.rules import read_rules
from scenarios.synthetic import Recipe, class_files, generate, paper_rules
from solver.diagnosis.counting import count_conflicts
from solver.validation import validate


@pytest.mark.parametrize(("year", "count", "fewest"), [(2023, 1097, 227), (2024, 1165, 295)])
def test_the_usual_classes_have_the_papers_sizes(year, count, fewest):
    students = generate(Recipe(year)).students
    sizes = Counter(student.company for student in students)
    assert (len(students), sum(size - 29 for size in sizes.values())) == (count, fewest)
    assert len({sport for student in students for sport in student.sports}) == 13
    assert all(student.name.startswith("Synthetic ") for student in students)


def test_two_classes_together_have_one_international_student_in_each_company():
    both = (*generate(Recipe(2023)).students, *generate(Recipe(2024, seed=5)).students)
    hosts = sorted(s.company for s in both if s.values["international"] == "yes")
    assert hosts == list(range(1, 31))


def test_one_seed_gives_one_class():
    assert generate(Recipe(seed=1)) == generate(Recipe(seed=1)) != generate(Recipe(seed=2))


def test_an_intake_has_no_company_and_no_mom():
    students = generate(Recipe(2025, 100, 5, intake=True)).students
    assert {(student.company, student.values["mom"]) for student in students} == {(None, "")}


def test_a_class_survives_being_written_and_read():
    synthetic = generate(Recipe(2005, 200, 6))
    files = class_files(synthetic)
    assert read_roster(files["roster.csv"], "r").students == synthetic.students
    alphas = [student.alpha for student in synthetic.students]
    assert read_pairs(files["pairs.csv"], "p", alphas) == synthetic.pairs
    assert read_rules(files["rules.toml"], "t") == paper_rules(synthetic)


@pytest.mark.parametrize("tight", [False, True])
@pytest.mark.parametrize(
    "recipe",
    [
        Recipe(),
        Recipe(2024, couples=150, ties=60),
        Recipe(2025, intake=True),
        Recipe(students=60, companies=6),
        Recipe(students=80, companies=2),
        Recipe(students=400, companies=11),
    ],
)
def test_counting_finds_nothing_against_a_classes_own_rules(recipe, tight):
    synthetic = generate(recipe)
    problem = paper_rules(synthetic, tight).problem(synthetic.students, synthetic.pairs)
    validate(problem)
    assert count_conflicts(problem, "all") == []


def test_a_class_with_more_companies_than_students_is_refused():
    with pytest.raises(solver.InputError, match="a student for each"):
        Recipe(students=10)
