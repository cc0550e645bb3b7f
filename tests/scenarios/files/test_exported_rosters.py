"""What reports, survey tools, learning platforms and school systems export."""

import random

import pytest

from scenarios.files.errors import FileError
from scenarios.files.roster import read_roster
from scenarios.files.tables import ReadOptions

PEOPLE = [
    (270001 + n, first, last, n % 2 + 1, 60 + 3 * n)
    for n, (first, last) in enumerate(
        [
            ("Ada", "Ng"),
            ("Max", "Sum"),
            ("Cy", "Page"),
            ("Di", "Mean"),
            ("Ed", "Roe"),
            ("Flo", "Co"),
        ]
    )
]
IDS = [str(person[0]) for person in PEOPLE]


def rows(pattern):
    fields = ("id", "first", "last", "co", "score")
    return [pattern.format(**dict(zip(fields, person, strict=True))) for person in PEOPLE]


def read(*lines, **options):
    return read_roster("\n".join(lines).encode(), "r", ReadOptions(**options))


def alphas(roster):
    return [student.alpha for student in roster.students]


def said(roster):
    return " ".join(roster.warnings)


PLAIN = ["Name,ID,Company,Score", *rows("{first},{id},{co},{score}")]


@pytest.mark.parametrize(
    "line",
    [
        "Total,6,,405",
        "Average,,,67.5",
        "Grand Total,,,405",
        "Company 1 Count,3,,",
        ",Total,,405",
        "6 students,,,",
        "Company 2,,,",
        "----,--,-,---",
        ",Second platoon,,",
        "Printed 12/01/2026,,,Page 1 of 2",
        "* has not yet taken the test,,,",
    ],
)
@pytest.mark.parametrize("place", [4, 7])
def test_a_total_a_subheading_or_a_note_is_skipped_and_named(line, place):
    roster = read(*PLAIN[:place], line, *PLAIN[place:])
    assert alphas(roster) == IDS
    assert f"not placed: row {place + 1} (" in said(roster)


@pytest.mark.parametrize("line", ["Kim Lee,,1,70", "Kim Lee,,,", "Max,,2,70", "Kim,,,70"])
@pytest.mark.parametrize("place", [1, 7])
def test_a_student_without_an_alpha_is_never_taken_for_a_note(line, place):
    with pytest.raises(FileError, match=f"row {place + 1}.*alpha is missing"):
        read(*PLAIN[:place], line, *PLAIN[place:])


@pytest.mark.parametrize(
    "line", [",270009,,", ",NEW1,,", "Kim,X17,1,70", "Max,7,2,70", "Count,270009,1,5"]
)
@pytest.mark.parametrize("place", [1, 7])
def test_an_unusual_student_is_still_a_student(line, place):
    roster = read(*PLAIN[:place], line, *PLAIN[place:])
    assert (len(roster.students), "Skipped" in said(roster)) == (7, False)


@pytest.mark.parametrize("line", ["Summe,9,,405", "Ms Ode,T01,1,", "Example Student,123456,1,99"])
def test_a_row_that_may_be_no_student_is_pointed_out(line):
    assert "in row 8" in said(read(*PLAIN, line))


@pytest.mark.parametrize("line", [",Gesamt,,405", ",Moyenne,,67.5", ",Overall,,68", ",Highest,,75"])
def test_a_last_row_that_sums_up_the_others_is_skipped_whatever_it_is_called(line):
    roster = read(*PLAIN, line)
    assert (alphas(roster), "as a total, not placed: row 8" in said(roster)) == (IDS, True)


@pytest.mark.parametrize("line", [",ABC,,68", ",ABC,,70.5", "Kim,ABC,1,67.5"])
def test_a_last_student_with_an_odd_alpha_is_no_total(line):
    assert alphas(read(*PLAIN, line)) == [*IDS, "ABC"]


def test_the_first_subheading_is_one_like_the_others():
    lines = rows("{id},{first},{score}")
    roster = read("Alpha,Name,Score", "Mrs Hall,,", *lines[:3], "Mr Diaz,,", *lines[3:])
    assert list(roster.table.column(3)) == ["Mrs Hall"] * 3 + ["Mr Diaz"] * 3


def test_a_table_with_a_column_for_each_student_is_refused():
    columns = zip(
        *(line.split(",") for line in ["ID,Name,Company", *rows("{id},{first},{co}")]), strict=True
    )
    with pytest.raises(FileError, match="Transpose"):
        read(*map(",".join, columns))


def test_alphas_that_count_up_are_all_alike():
    assert not read("id", *map(str, range(1, 1000))).warnings


def test_subheadings_that_name_companies_give_them():
    lines = rows("{id},{first}")
    roster = read("Alpha,Name", "Company 4,", *lines[:3], "Company 9,", *lines[3:])
    assert [student.company for student in roster.students] == [4, 4, 4, 9, 9, 9]


def test_a_gradebook_with_notes_under_its_header():
    roster = read(
        "Student,ID,Quiz (501),Current Score",
        ",,Manual Posting,",
        "    Points Possible,,10.00,(read only)",
        *rows('"{last}, {first}",{id},{co},{score}'),
        '"Student, Test",999999,,',
    )
    assert (alphas(roster)[:-1], roster.students[0].name) == (IDS, "Ng, Ada")
    assert "Skipped as notes, not placed: rows 2 and 3" in said(roster)
    assert '"Student, Test" in row 10' in said(roster)


def test_a_survey_with_three_header_rows():
    roster = read(
        "Progress,ResponseId,RecipientLastName,RecipientFirstName,StudentID,Q2",
        "Progress,Response ID,Recipient Last Name,Recipient First Name,Your id?,Your score?",
        ",".join(f'"{{""ImportId"":""{key}""}}"' for key in "abcdef"),
        *rows("100,R_{first},{last},{first},{id},{score}"),
    )
    assert (alphas(roster), roster.students[0].name) == (IDS, "Ng, Ada")
    assert roster.students[0].values["Q2"] == "60"


def test_a_survey_with_its_answers_under_its_questions():
    roster = read("Student ID,Gender,Rate,", ",Response,Maths,Art", *rows("{id},F,{co},{score}"))
    assert roster.students[0].values == {"gender": "F", "Rate Maths": "1", "Rate Art": "60"}


def test_a_school_systems_headers_are_understood():
    roster = read("Student_Number,LastFirst,Military Rank", *rows('{id},"{last}, {first}",SGT'))
    assert (roster.students[0].name, roster.students[0].values) == (
        "Ng, Ada",
        {"Military Rank": "SGT"},
    )
    assert '"SGT", so it is not used as mom' in said(roster)


def test_an_empty_id_column_gives_way_to_the_email_address():
    roster = read("First name,Surname,ID number,Email address", *rows("{first},{last},,{id}@x.edu"))
    assert (alphas(roster)[0], roster.students[0].name) == ("270001@x.edu", "Ng, Ada")
    assert '"Email address" is used as alpha' in said(roster)


def test_a_guess_is_dropped_when_most_values_do_not_fit_but_not_for_one_slip():
    assert "not used as class_year" in said(read("id,Class", "a,1980", "b,180", "c,280"))
    with pytest.raises(FileError, match="row 3"):
        read("id,Academic Rank", "a,1", "b,2nd place", "c,3")


def test_teachers_are_pointed_out_and_rows_can_be_left_out_by_a_value():
    lines = ["ID,Name,Role", *rows("{id},{first},Student"), "900001,Dr Ode,Teacher"]
    assert '"Role" is "Teacher" in row 8' in said(read(*lines))
    roster = read(*lines, leave_out=(("role", "teacher"),))
    assert (alphas(roster), said(roster)) == (IDS, 'r: Left out, as "Role" is "teacher": row 8.')
    with pytest.raises(FileError, match='Did you mean "Teacher"'):
        read(*lines, leave_out=(("role", "teachr"),))


@pytest.mark.parametrize(("one", "other"), [("a@x.edu", "A@X.edu"), ("0123", "123")])
def test_one_student_under_two_spellings_of_an_id_is_refused_with_both_rows(one, other):
    with pytest.raises(FileError, match=r"row 4.*also in row 2"):
        read("id,name", f"{one},Ada Ng", "7,Ben", f"{other},ada ng")
    two = read("id,name", f"{one},Ada Ng", "7,Ben", f"{other},Cy Roe")
    assert (len(two.students), "rows 2 and 4" in said(two)) == (3, True)


def test_one_student_under_two_ids_gives_a_warning():
    assert "listed twice, with one name in rows 2 and 8" in said(read(*PLAIN, "Ada,270099,1,60"))
    assert not read(*PLAIN, "Ada,270099,2,61", "Kim,270100,1,61").warnings


@pytest.mark.parametrize("alpha", ["270.001", "270 001", "270'001", "1.270.001", "270\u00a0001"])
def test_an_alpha_with_a_thousands_separator_is_refused(alpha):
    with pytest.raises(FileError, match="reformatted"):
        read("id;name", f"{alpha};Ada")


def test_rows_without_an_id_are_numbered_only_on_request():
    lines = ["First Name,Last Name,State", *rows("{first},{last},MD"), "Kim,Lee,ID"]
    with pytest.raises(FileError, match='no column "alpha"'):
        read(*lines)
    roster = read(*lines, number_rows=True)
    assert (alphas(roster), roster.numbered) == (list("1234567"), True)
    assert "numbered 1 to 7" in said(roster)


@pytest.mark.parametrize("pattern", ["{first} {last},F", "{id},{first}", "{first} {last}"])
def test_a_list_without_a_header_does_not_lose_its_first_student(pattern):
    with pytest.raises(FileError, match='no column "alpha"'):
        read(*rows(pattern), number_rows=True)


def test_a_team_is_the_company_only_where_its_values_say_so():
    assert read("id,Team", *rows("{id},Team {co}")).students[1].company == 2
    assert read("id,Team", *rows("{id},{first}ball")).students[1].company is None


ALPHA_KINDS = [
    lambda n, draw: str(n + 1),
    lambda n, draw: f"S{n + 1}",
    lambda n, draw: f"{draw.getrandbits(24):06x}",
    lambda n, draw: f"{'max' * draw.randint(1, 3)}{n}@x.edu",
]
MISLEADING = {
    "Name": ["Max Sum", "Min Count", "Page House", "Mean Key", "Co Grade"],
    "Ability": ["Average", "High"],
    "State": ["ID", "CO", "MD"],
    "Room": ["Room 1", "Room 2", ""],
    "Notes": ["", "", "Note: ask the coach about this one"],
}


@pytest.mark.parametrize("seed", range(100))
def test_no_student_of_a_clean_roster_is_skipped_whatever_their_values(seed):
    draw = random.Random(seed)
    headers = [*draw.sample(sorted(MISLEADING), draw.randint(0, 3)), "alpha"]
    draw.shuffle(headers)
    alpha = draw.choice(ALPHA_KINDS)
    ids = [alpha(n, draw) for n in range(draw.choice([3, 12, 40]))]
    lines = (",".join(draw.choice(MISLEADING.get(h, [each])) for h in headers) for each in ids)
    assert alphas(read(",".join(headers), *lines)) == ids
