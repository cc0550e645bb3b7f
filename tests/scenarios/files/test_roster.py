import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scenarios.files.errors import FileError
from scenarios.files.guessing import guess_targets
from scenarios.files.roster import read_roster, roster_from, roster_table
from scenarios.files.tables import ReadOptions
from solver import Student
from tests.sheets import as_csv, as_ods, as_xls, as_xlsx

CLEAN = """\
alpha,name,class_year,company,gender,aom,prt,sports,task_force,home_zip,major
007,José Muñoz,2023,1,M,1024,90.5,Rugby;Track,yes,02108,History
230030,Na,2023,2,F,474,,,no,21402,Math
230056,Null,2023,12,M,33,98,Track,no,,Math
"""
ROWS = [line.split(",") for line in CLEAN.splitlines()]


def students(data, **options):
    data = data.encode() if isinstance(data, str) else data
    return read_roster(data, "roster.csv", ReadOptions(**options)).students


def column(header, *cells, separator=","):
    rows = [["alpha", header], *([f"a{i}", cell] for i, cell in enumerate(cells))]
    return students(as_csv(rows, separator))


def values(header, *cells, separator=","):
    return [s.values[header] for s in column(header, *cells, separator=separator)]


def faults(data, **options):
    with pytest.raises(FileError) as caught:
        students(data, **options)
    return caught.value.faults


def test_a_clean_roster_gives_typed_students_with_their_rows():
    roster = read_roster(CLEAN.encode(), "roster.csv")
    own = {"gender": "M", "aom": "1024", "prt": "90.5", "task_force": "yes", "home_zip": "02108"}
    own["major"] = "History"
    assert roster.students[0] == Student("007", 1, own, ("Rugby", "Track"), "José Muñoz")
    assert [(e.student.name, e.class_year, e.row) for e in roster.entries[1:]] == [
        ("Na", 2023, 3),
        ("Null", 2023, 4),
    ]
    assert (roster.fields, roster.extras, roster.warnings) == (tuple(ROWS[0][:-1]), ("major",), ())


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize(("separator", "ending"), [(",", "\r\n"), (";", "\r"), ("\t", "\n")])
def test_encodings_separators_and_line_endings_give_the_same_students(encoding, separator, ending):
    assert students(as_csv(ROWS, separator, ending, encoding)) == students(CLEAN)


def test_an_untidy_file_gives_the_same_students():
    untidy = """\
sep=;
Class of 2023, by alpha;;

 Alpha Code ;NAME;Class;Co;Sex;AOM;PRT Score;Sport;Task Force (Y/N);ZIP; major;;
="007"; José  Muñoz ;2023.0;1st;male;1,024;90,50;"track; Rugby";X;2108;History;;
;;;;;;;;;;;;
230030.0;Na;Class of 2023;C2;Female;474;n/a;none;;21402-1234;Math;;
 Alpha Code ;NAME;Class;Co;Sex;AOM;PRT Score;Sport;Task Force (Y/N);ZIP; major;;
230056;Null;'23;012;m;33;98;Track;FALSE;-;MATH;;
"""
    assert students(untidy) == students(CLEAN)


def test_another_code_page_can_be_named():
    data = "alpha,name\n1,Dvořák\n".encode("cp1250")
    assert students(data, encoding="cp1250")[0].name == "Dvořák"
    assert "Windows-1252" in read_roster(data, "r.csv").warnings[0]


@pytest.mark.parametrize("cell", ["1", "01", "C1", "c-1", "1st", "1.0", "Co. 1", "1st Company"])
def test_a_company_can_be_written_in_many_ways(cell):
    assert column("company", cell)[0].company == 1


@pytest.mark.parametrize("cell", ["1.5", "0", "-1", "1,000", "??"])
def test_what_is_no_company_number_is_refused(cell):
    with pytest.raises(FileError, match=r"row 2.*not a company number"):
        column("company", cell)


@pytest.mark.parametrize(
    ("header", "separator", "cells", "expected"),
    [
        ("aom", ",", ["1,024", "968"], ["1024", "968"]),
        ("aom", "\t", ["1,024", "5"], ["1024", "5"]),
        ("aom", ";", ["1,024", "968"], ["1024", "968"]),
        ("aom", ";", ["1,024", "2,5"], ["1.024", "2.5"]),
        ("aom", ";", ["1.024", "2,5"], ["1024", "2.5"]),
        ("aom", ",", ["1 024", "1,024.50", "1e3"], ["1024", "1024.5", "1000"]),
        ("aom", ",", ["3.456", "2.987", "4"], ["3.456", "2.987", "4"]),
        ("gpa", ";", ["3,456", "2,987", "4"], ["3.456", "2.987", "4"]),
        ("gpa", ";", ["3.456", "2.987"], ["3.456", "2.987"]),
        ("prt", ",", ["90.5%", "\u22121.50", "-", "N/A", "-0"], ["90.5", "-1.5", "", "", "0"]),
    ],
)
def test_decimal_commas_are_told_from_thousands(header, separator, cells, expected):
    assert values(header, *cells, separator=separator) == expected


@pytest.mark.parametrize(
    ("header", "separator", "cells"),
    [
        ("aom", ";", ["1.024", "968"]),
        ("aom", ",", ["1.024", "968"]),
        ("sat", ";", ["1,024", "968"]),
        ("prt", "\t", ["1,024"]),
        ("prt", ",", ["1,024", "1.5", "2,5"]),
    ],
)
def test_a_number_that_could_be_either_is_refused(header, separator, cells):
    with pytest.raises(FileError, match=r"row 2.*could mean 1024 or 1\.024"):
        column(header, *cells, separator=separator)


@pytest.mark.parametrize("cell", ["nan", "inf", "1e999", "12abc", "1_000", "1,2,3", "#DIV/0!"])
def test_a_score_that_is_no_finite_number_is_refused(cell):
    with pytest.raises(FileError, match='row 3, column "aom"'):
        column("aom", "5", cell)


def test_extra_columns_become_flags_scores_or_categories():
    assert values("probation", "Y", "", "false") == ["yes", "no", "no"]
    assert values("gpa", "3.50", "n/a") == ["3.5", ""]
    assert values("room", "007", "12") == ["007", "12"]
    assert values("major", "MATH", "math", "Math", "NA") == ["Math", "Math", "Math", "NA"]


def test_a_column_that_a_rule_averages_must_hold_numbers():
    with pytest.raises(FileError, match='row 3, column "GPA"'):
        read_roster(b"alpha,GPA\n1,3.5\n2,high\n", "r.csv", scores=["gpa"])


def test_a_comma_parts_sports_only_when_each_is_played_alone():
    found = column("sports", "Track, Rugby", "Track", "Rugby", "Crew, Heavy")
    assert (found[0].sports, found[3].sports) == (("Rugby", "Track"), ("Crew, Heavy",))


def test_typographic_slips_do_not_split_a_team_or_a_category():
    found = column("sports", "Men\u2019s Rugby", "Men's Rugby")
    assert [student.sports for student in found] == [("Men's Rugby",)] * 2
    assert values("race", "White.", "White") == ["White", "White"]


def test_an_alpha_keeps_a_point_that_belongs_to_it():
    assert [student.alpha for student in students("alpha\n1.0\n1.1\n")] == ["1.0", "1.1"]


def test_former_companies_and_split_names_are_read():
    (student,) = students("alpha,First Name,Last Name,former_companies\n1,Kim,Na,3; C12\n")
    assert (student.name, student.former_companies) == ("Na, Kim", (3, 12))


def test_every_bad_row_is_listed_with_its_column_and_a_remedy():
    found = faults("alpha,co,sapr_guide\n1,0,yes\n2,1,maybe\n1,2,no\n,3,no\n")
    assert [(f.row, f.column) for f in found] == [
        (2, "co"),
        (3, "sapr_guide"),
        (4, "alpha"),
        (5, "alpha"),
    ]
    assert all(fault.remedy for fault in found)
    assert "also in row 2" in found[2].cause


def test_a_thousand_faults_make_a_short_message():
    with pytest.raises(FileError) as caught:
        column("aom", *["bad"] * 1000)
    assert len(caught.value.faults) == 1000
    assert str(caught.value).splitlines()[20:] == ["... and 980 more."]


@pytest.mark.parametrize(
    ("data", "row", "cause"),
    [
        (b"", None, "empty"),
        (b"alpha,name\n", None, "no students"),
        (b"name,company\nKim,1\n", 1, 'no column "alpha"'),
        (b"alpha,aom,AOM\n1,2,3\n", 1, "Two columns"),
        (b"alpha,major,Major\n1,a,b\n", 1, "Two columns"),
        (b"alpha,name\n1,Na, Kim\n", 2, "beyond the last header"),
        (b"alpha,aom\n1,1\n2,2\n3,3\n4,4\n5,5\n6\n", 7, "fewer cells"),
        (b'alpha,name\n1,"Kim\n2,Lee\n', 2, "never ends"),
        (b'alpha,name,co\n1,"Kim,1\n2,Lee",2\n', 2, "runs on"),
        (b"alpha,name\n1,K\x00m\n2,Lee\n", 2, "NUL"),
        (b"alpha,name\n1,Jos\xc3\xa9\n2,Jos\xe9\n", 3, "not valid utf-8"),
        (b"1,5\nalpha,aom\n2,6\n", 1, "header is further down"),
        (b"alpha\n2.3E+05\n", 2, "reformatted"),
        (b"alpha\n" + b"9" * 65, 2, "longer than 64"),
        (b"alpha,class_year\n1,3/C\n", 2, "not a class year"),
        (b"<html><table></table></html>", None, "web page"),
        (b"alpha" + b",x" * 200, 1, "beyond column 200"),
        (b"alpha" + b"\n" * 60_000 + b"1", 60_001, "below row 60,000"),
        (b"alpha" + b"," * 300_000, 1, "far too long"),
        (b"a" * (20 * 2**20 + 1), None, "limit of 20 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_file_is_refused_with_the_row_and_the_cause(data, row, cause):
    (fault,) = faults(data)
    assert fault.row == row
    assert cause in fault.cause


def test_the_guessed_columns_can_be_shown_and_overridden():
    table = roster_table(b"No,Unit,company,Class,Sex\n1,4,9,Senior,F\n", "r.csv")
    assert tuple(guess_targets(table)) == ("extra", "extra", "company", "extra", "gender")
    targets = guess_targets(table, [("alpha", "no"), ("company", "Unit"), ("ignore", "Sex")])
    assert roster_from(table, targets).students == (Student("1", 4, {"Class": "Senior"}),)


def test_a_wrong_choice_of_column_gets_a_suggestion():
    assert faults(CLEAN, columns=(("company", "compny"),))[0].remedy == 'Did you mean "company"?'
    assert faults(CLEAN, columns=(("alhpa", "name"),))[0].remedy == 'Did you mean "alpha"?'


NAMES = st.text("abéÜ ,;\"'=\t", max_size=8).map(lambda name: f"N{name}n")
PEOPLE = st.lists(
    st.tuples(NAMES, st.integers(1, 300), st.integers(1, 20_000), st.integers(-999, 999)),
    min_size=1,
    max_size=6,
)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(PEOPLE, st.sampled_from([",", ";", "\t", as_xlsx, as_xls, as_ods]))
def test_any_roster_reads_back_as_it_was_written(people, form):
    rows, expected = [["alpha", "name", "company", "aom", "prt"]], []
    for place, (name, company, rank, tenths) in enumerate(people):
        prt = str(tenths / 10).replace(".", ",") if form == ";" else tenths / 10
        rows.append([f"{place:03}", name, company, rank, prt])
        own = {"aom": str(rank), "prt": f"{tenths / 10:g}"}
        expected.append(Student(f"{place:03}", company, own, name=" ".join(name.split())))
    data = as_csv(rows, form) if isinstance(form, str) else form({"Sheet": rows})
    assert students(data) == tuple(expected)


WHOLE_FILES = [CLEAN.encode(), *(save({"S": ROWS}) for save in (as_xlsx, as_xls, as_ods))]


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.sampled_from(WHOLE_FILES), st.floats(0, 1), st.binary(max_size=4), st.integers(0, 9))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(whole, where, noise, lost):
    cut = int(where * len(whole))
    try:
        outcome = [student.alpha for student in students(whole[:cut] + noise + whole[cut + lost :])]
    except FileError as error:
        outcome = [fault.cause for fault in error.faults]
    assert outcome
    assert all(outcome)


def test_a_column_of_x_and_y_names_two_groups_and_does_not_mean_yes():
    students = read_roster(b"alpha,section\n1,X\n2,Y\n", "roster.csv").students
    assert [student.values["section"] for student in students] == ["X", "Y"]
