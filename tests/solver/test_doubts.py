import pytest

from solver import Options, Problem, Rule, solve
from solver.columns import Columns
from solver.doubts import find_doubts
from tests.solver.tiny import student

PRT = [80, 85, 88, 90, 91, 93, 95, 99, 72]


def doubts(column, values, about=None):
    students = [student(f"s{n}", **{column: value}) for n, value in enumerate(values)]
    return [doubt.text for doubt in find_doubts(Columns(students), about)]


@pytest.mark.parametrize(
    ("column", "values", "text"),
    [
        ("prt", [900, *PRT], "Check PRT: s0 has 900, far from the others' 72 to 99."),
        ("prt", [9, *PRT], "Check PRT: s0 has 9, far from the others' 72 to 99."),
        ("prt", [900, *[90] * 9], "Check PRT: s0 has 900, far from the others' 90 to 90."),
        ("aom", [-3, 1, 2], "Check AOM: s0 has -3, but it is a rank."),
        ("race", ["Whte", *["White"] * 5], 'Check race: s0 has "Whte", and 5 others have "White".'),
        ("gender", ["Femael", *"FFFM"], 'Check gender: s0 has "Femael", and 3 others have "F".'),
        ("gpa", [3.1, 3.3, *[""] * 6], "Check gpa: it is blank for 6 of 8 students."),
    ],
)
def test_a_probable_slip_is_pointed_out(column, values, text):
    assert doubts(column, values) == [text]


@pytest.mark.parametrize(
    ("column", "values"),
    [
        ("prt", PRT),
        ("ses", [-1.5, -0.5, 0, 0.2, 0.4, 1.1, 2.6]),
        ("absences", [0] * 20 + [1, 2, 14]),
        ("room", ["Room 102", *["Room 101"] * 9]),
        ("squad", ["Team B", *["Team A"] * 9]),
        ("club", ["Women's Rugby", *["Men's Rugby"] * 9]),
        ("Last Name", ["Smyth", *["Smith"] * 9]),
        ("notes", ["Asked to move", *[""] * 9]),
        ("mom", [""] * 9),
    ],
)
def test_ordinary_values_raise_no_doubt(column, values):
    assert doubts(column, values) == []


def test_only_the_students_asked_about_are_doubted():
    assert doubts("prt", [900, *PRT], about={"s1"}) == []


def test_a_repair_names_the_value_behind_its_moves():
    scores = [300, 90, 91, 89, 60, 61, 62, 88, 92, 90, 93, 87]
    students = tuple(student(f"s{n}", prt=prt) for n, prt in enumerate(scores))
    earlier = {each.alpha: n // 4 + 1 for n, each in enumerate(students)}
    problem = Problem(students, (1, 2, 3), (Rule("average", "prt", max=125),), from_plan=earlier)
    texts = [move.text for move in solve(problem, Options("repair")).moves]
    assert any("s0 has 300, far from" in text and "Their own PRT is" in text for text in texts)
