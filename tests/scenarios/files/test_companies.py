import pytest

from scenarios.files.companies import CompanyDirectory
from scenarios.files.company_lists import companies_as_typed, read_companies
from scenarios.files.errors import FileError, ReadError
from scenarios.files.plans import read_plan
from scenarios.files.roster import read_roster
from scenarios.files.rules import RulesFile, outline_rules, read_rules, write_rules
from solver import Pin
from solver.wording import Names


def roster(*companies, directory=None):
    lines = ["alpha,company", *(f's{n},"{company}"' for n, company in enumerate(companies))]
    return read_roster("\n".join(lines).encode(), "r.csv", companies=directory)


def known(*names):
    return CompanyDirectory(Names(dict(enumerate(names, 1))))


def test_names_are_numbered_in_natural_order_whatever_their_case_or_spacing():
    read = roster("Team 10", "team 2", "Team 2", "TEAM2", "", "Team 1")
    assert read.companies.names.of_companies == {1: "Team 1", 2: "Team 2", 3: "Team 10"}
    assert [student.company for student in read.students] == [3, 2, 2, 2, None, 1]


def test_c1_is_a_number_alone_and_a_name_beside_other_names():
    assert roster("C1", "C7").companies.names.of_companies == {}
    assert roster("C1", "A1").companies.names.of_companies == {1: "A1", 2: "C1"}


def test_numbers_beside_names_keep_their_numbers():
    assert [student.company for student in roster("HQ", "7", "02").students] == [8, 7, 2]


def test_a_later_file_renumbers_nothing():
    directory = known("A1", "B1", "C1")
    read = roster("C2", "C1", directory=directory)
    assert [student.company for student in read.students] == [4, 3]
    assert directory.names.of_companies == {1: "A1", 2: "B1", 3: "C1", 4: "C2"}


def test_a_slip_among_numbers_is_refused_and_one_among_names_is_doubted():
    with pytest.raises(FileError, match=r'row 10.*"1O" is not a company number'):
        roster(*"11112222", "1O")
    doubt = roster(*["Alpha", "Bravo"] * 4, "Alpah").warnings
    assert 'Few students are in "Alpah"' in doubt[0]


def test_a_number_for_a_named_company_is_pointed_out():
    assert "2 is Bravo" in roster("2", directory=known("Alpha", "Bravo")).warnings[0]


def test_former_companies_go_by_name_too():
    read = read_roster(b"alpha,company,former_companies\na,Red,blue; Gone\nb,Blue,", "r.csv")
    assert read.students[0].former_companies == (1,)
    assert '"Gone"' in read.warnings[0]


def test_a_plan_with_an_unknown_name_is_refused_with_the_nearest():
    with pytest.raises(FileError, match=r'row 2.*Did you mean "Bravo"'):
        read_plan(b"alpha,new_company\na,Brovo", "p", ["a"], directory=known("Alpha", "Bravo"))


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("cs-07, team 1", [1, 4]),
        ("CS-07 to CS-10", [1, 3, 2]),
        ("CS-08-CS-10", [3, 2]),
        ("CS-07 CS-10", [1, 2]),
        ("Stone, J.; 2", [5, 2]),
    ],
)
def test_a_typed_list_may_hold_names_and_spans_of_them(text, numbers):
    directory = known("CS-07", "CS-10", "CS-08", "Team 1", "Stone, J.")
    assert read_companies(text, directory) == numbers
    assert read_companies(companies_as_typed(numbers, directory.names), directory) == numbers


@pytest.mark.parametrize("text", ["CS-10 to CS-07", "CS-09", "5-1", "1-999999"])
def test_a_list_that_makes_no_sense_is_refused(text):
    with pytest.raises(ReadError):
        read_companies(text, known("CS-07", "CS-10"))


RULES = b"""
companies = ["A1", "C1", "C2", "O'Neil \\"East\\""]
[battalions]
"North Wing" = ["a1", "C1"]
South = ["C2", "O'Neil \\"East\\""]
[[rule]]
measure = "count"
of = "students"
max = 1
companies = ["c 2"]
[[pin]]
alpha = "s0"
not_in = ["A1"]
"""


def test_a_rules_file_names_companies_and_battalions_and_is_written_back_so():
    directory = CompanyDirectory()
    outline_rules(RULES, "rules", directory)
    students = roster("C1", "C2", directory=directory).students
    problem = read_rules(RULES, "rules", directory).problem(students)
    assert [student.company for student in students] == [2, 3]
    assert (problem.rules[0].companies, problem.pins) == ((3,), (Pin("s0", not_in=(1,)),))
    assert problem.names.battalion(problem.battalion_of(3)) == "battalion South"
    written = write_rules(RulesFile.of(problem))
    assert 'not_in = ["A1"]' in written
    assert read_rules(written.encode(), "again").problem(students) == problem
