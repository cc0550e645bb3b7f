from solver import Problem, Rule, Student, audit
from solver.evaluator.evenness import Span

# Companies 1, 2 and 3 have four students each. Students 0 to 2 are women, one in each company.
STUDENTS = tuple(
    Student(
        f"{n:02}", n % 3 + 1, {"gender": "F" if n < 3 else "M", "aom": str(n) if n < 10 else ""}
    )
    for n in range(12)
)
IN_BLOCKS = {student.alpha: n // 4 + 1 for n, student in enumerate(STUDENTS)}
ROTATED = {student.alpha: student.company % 3 + 1 for student in STUDENTS}


def lines_of(plan, **settings):
    found = audit(Problem(**{"students": STUDENTS, "companies": (1, 2, 3)} | settings), plan)
    return {line.key: line for line in found.evenness}


def test_a_group_that_no_rule_names_is_still_set_against_today():
    women = lines_of(IN_BLOCKS)["gender:F"]
    assert (women.today, women.plan, women.best) == (Span(1, 1, 0), Span(0, 3, 3), Span(1, 1, 0))
    assert women.uneven == (1, 2, 3)
    assert women.less_even_than_today
    assert not women.asked


def test_a_score_has_its_average_its_fifths_and_its_unknowns():
    lines = lines_of(IN_BLOCKS)
    average = lines["average:aom"]
    assert (average.today, average.plan) == (Span(4, 5, 1), Span(1.5, 8.5, 7))
    assert average.best.low == 4.5
    assert average.counts == {1: 0, 2: 0, 3: 2}
    assert lines["aom fifth 1"].counts == {1: 2, 2: 0, 3: 0}


def test_companies_that_only_change_places_are_as_even_as_today():
    assert not any(line.less_even_than_today for line in lines_of(ROTATED).values())


def test_where_sizes_must_differ_even_means_in_proportion():
    rules = (Rule("count", "students", 8, 8, (1,)), Rule("count", "students", 4, 4, (2,)))
    plan = {s.alpha: 2 if n % 3 == 0 else 1 for n, s in enumerate(STUDENTS)}
    men = lines_of(plan, companies=(1, 2), rules=rules)["gender:M"]
    assert (men.plan, men.uneven) == (Span(3, 6, 0), ())


def test_newcomers_have_no_today():
    newcomers = tuple(Student(s.alpha, None, s.values) for s in STUDENTS)
    assert {line.today for line in lines_of(IN_BLOCKS, students=newcomers).values()} == {None}


def test_a_blind_column_is_not_measured():
    found = audit(Problem(STUDENTS, (1, 2, 3), blind=("Gender",)), IN_BLOCKS)
    assert not [each for each in (*found.evenness, *found.metrics) if "gender" in each.key]


def test_a_column_with_one_value_for_everybody_is_no_group():
    students = tuple(Student(s.alpha, s.company, {"role": "Student"}) for s in STUDENTS)
    assert list(lines_of(IN_BLOCKS, students=students)) == ["students"]
