"""How a sheet is laid out: merged cells, hidden rows, several sheets, formulas and markup."""

import io
from zipfile import ZipFile

import pytest
import xlsxwriter
import xlwt

from scenarios.files.errors import FileError
from scenarios.files.pairs import read_pairs
from scenarios.files.roster import read_roster
from scenarios.files.tables import ReadOptions
from solver import Pair
from tests.sheets import as_csv, as_excel_xml, as_html, as_ods, as_xls, as_xlsx, edited

WORKBOOKS = [as_xlsx, as_xls, as_ods]
every_workbook = pytest.mark.parametrize("save", WORKBOOKS)
every_format = pytest.mark.parametrize("save", [*WORKBOOKS, as_html, as_excel_xml])
GROUPED = [
    ["Company", "Alpha", "Name"],
    [1, "a1", "Ada"],
    ["", "a2", "Ben"],
    [2, "a3", "Cy"],
    ["", "a4", "Di"],
    ["", "a5", "Ed"],
]


def read(data, **options):
    return read_roster(data, "r", ReadOptions(**options))


def companies(roster):
    return [student.company for student in roster.students]


def alphas(roster):
    return [student.alpha for student in roster.students]


@every_format
def test_every_row_under_a_merged_cell_has_its_value_and_no_other_row(save):
    roster = read(save({"S": GROUPED}, merged=[(1, 0, 2, 0), (3, 0, 4, 0)]))
    assert (companies(roster), roster.warnings) == ([1, 1, 2, 2, None], ())


def test_merged_cells_saved_as_csv_give_a_warning_and_can_be_filled_down():
    (warning,) = read(as_csv(GROUPED)).warnings
    assert '"Company" is filled only in the first row of each group' in warning
    filled = read(as_csv(GROUPED), fill_down=("company",))
    assert (companies(filled), filled.warnings) == ([1, 1, 2, 2, 2], ())


def test_a_column_that_may_be_the_company_is_pointed_out_until_one_is_chosen():
    data = b"alpha,Team,Unit\na,Rugby,A1\nb,Track,A2\n"
    (warning,) = read(data).warnings
    assert 'No column is used as the current company. If "Unit" holds it' in warning
    assert not read(data, columns=(("company", "Unit"),)).warnings


def test_newcomers_are_not_taken_for_merged_cells():
    assert not read(b"alpha,company\na,1\nb,\nc,2\nd,\ne,1\nf,2\n").warnings
    assert not read(b"alpha,company\na,1\nb,2\nc,3\nd,\ne,\n").warnings


@pytest.mark.parametrize("save", [*WORKBOOKS, as_html, lambda sheets, merged: as_csv(sheets["S"])])
def test_a_header_may_take_two_rows(save):
    rows = [
        ["Alpha", "Ranks", "", "Maths", "", "Art", ""],
        ["", "AOM", "MOM", "Fall", "Spring", "Fall", "Spring"],
        ["a1", 1, 2, 3, 4, 5, 6],
    ]
    merged = [(0, 0, 1, 0), (0, 1, 0, 2), (0, 3, 0, 4), (0, 5, 0, 6)]
    (student,) = read(save({"S": rows}, merged=merged)).students
    names = ["aom", "mom", "Maths Fall", "Maths Spring", "Art Fall", "Art Spring"]
    assert student.values == dict(zip(names, "123456", strict=True))


@every_format
def test_hidden_rows_are_named_and_can_be_left_out(save):
    data = save({"S": [row[1:] for row in GROUPED]}, hidden_rows=[2, 4])
    assert len(read(data).students) == 5
    assert "Hidden, but read like the others: rows 3 and 5" in read(data).warnings[0]
    assert alphas(read(data, skip_hidden=True)) == ["a1", "a3", "a5"]


@every_workbook
def test_rows_with_something_crossed_out_are_named(save):
    roster = read(save({"S": [row[1:] for row in GROUPED]}, crossed=[(2, 0), (2, 1), (4, 1)]))
    (warning,) = roster.warnings
    assert len(roster.students) == 5
    assert "Crossed out in whole or in part, but read like the others: rows 3 and 5" in warning


@every_format
def test_sheets_with_one_header_are_read_as_one_list(save):
    sheets = {"Room 1": [["ID", "GPA"], ["a", 3]], "Room 2": [["GPA", "ID"], [2, "b"], [4, "c"]]}
    roster = read(save(sheets))
    assert [(s.alpha, s.values) for s in roster.students] == [
        ("a", {"GPA": "3"}),
        ("b", {"GPA": "2"}),
        ("c", {"GPA": "4"}),
    ]
    assert "were read as one list" in roster.warnings[0]
    assert companies(read(save(sheets), columns=(("company", "Sheet"),))) == [1, 2, 2]


def test_sheets_that_are_called_companies_or_years_give_those():
    def named(*names):
        return read(as_xlsx({name: [["id", "name"], [name, "Kim"]] for name in names}))

    assert companies(named("Company 4", "7th Co")) == [4, 7]
    assert [entry.class_year for entry in named("2027", "2028").entries] == [2027, 2028]


def test_a_fault_names_its_sheet_and_a_student_on_two_sheets_is_refused():
    sheets = {name: [["id", "name"], ["a", "Ada"], [name, "B"], [name * 2, "C"]] for name in "XY"}
    with pytest.raises(FileError, match=r'sheet "Y", row 2.*also in row 2 of sheet "X"'):
        read(as_xlsx(sheets))


@pytest.mark.parametrize(
    "other", [{"Withdrawn": [["id", "name"], ["b", "B"]]}, {"B": [["id", "aom"], ["b", 1]]}]
)
def test_sheets_that_may_not_belong_together_need_a_choice(other):
    with pytest.raises(FileError, match="could each be the one"):
        read(as_xlsx({"A": [["id", "name"], ["a", "A"]], **other}))


@every_workbook
def test_every_sheet_row_and_column_that_is_not_read_is_mentioned(save):
    rows = [["Class list"], ["id", "", "name"], ["a", "x", "Ada"], ["id", "", "name"]]
    sheets = {"Old": [["id"], ["z"]], "Notes": [["Ask Kim"]], "Empty": [], "Data": rows}
    assert read(save(sheets, hidden=["Old"])).warnings == (
        'r: The sheet "Notes" was not read.',
        'r: The hidden sheet "Old" was not read.',
        "r: Skipped above the header: row 1.",
        "r: Skipped, as the header over again: row 4.",
        "r: Column 2 has no header, so it is left out.",
    )


@every_workbook
@pytest.mark.parametrize("header", [["alpha_1", "alpha_2"], ["Student ID", "Dating"]])
def test_a_sheet_of_couples_is_offered_and_can_be_read_as_the_pairs(save, header):
    data = save({"Class": [row[1:] for row in GROUPED], "Couples": [header, ["a1", "a4"]]})
    roster = read(data)
    assert 'The sheet "Couples" seems to list pairs' in roster.warnings[0]
    assert read(data, pairs_sheet="couples").warnings == ()
    assert read_pairs(data, "r", alphas(roster), sheet="Couples") == (Pair("a1", "a4"),)
    assert read_pairs(data, "r", alphas(roster)) == (Pair("a1", "a4"),)


@pytest.mark.parametrize("save", [as_xlsx, as_ods, lambda sheets: as_csv(sheets["S"])])
def test_escaped_characters_are_read_as_themselves(save):
    rows = [["id", "sports"], ["a", "Rugby_x000D_\nCrew_x000D_"], ["b", "Track &amp; Field"]]
    sports = [student.sports for student in read(save({"S": rows})).students]
    assert sports == [("Crew", "Rugby"), ("Track & Field",)]


def with_formulas(*results):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "aom"])
        for row, result in enumerate(results, 1):
            sheet.write(row, 0, f"a{row}")
            sheet.write_formula(row, 1, "=ROW()-2", None, result)
    return out.getvalue()


def test_formulas_that_were_never_computed_are_refused_in_each_format():
    book, xls = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("S")
    for place, cell in enumerate(["id", "aom", "a", xlwt.Formula("1+1")]):
        sheet.write(*divmod(place, 2), cell)
    book.save(xls)
    ods = edited(
        as_ods({"S": [["id", "aom"], ["a", 0]]}),
        "content.xml",
        b'office:value="0"',
        b'office:value="0" table:formula="of:=1+1"',
    )
    for data in (with_formulas(0, 0), xls.getvalue(), ods):
        with pytest.raises(FileError, match="row 2: A formula has no saved result"):
            read(data)


def test_zeros_that_outlived_a_save_give_a_warning():
    assert '"aom" is 0 in every row' in read(b"id,aom\na,0\nb,0\nc,0").warnings[0]


def test_a_formula_may_truly_give_zero():
    assert [s.values["aom"] for s in read(with_formulas(0, 1)).students] == ["0", "1"]


def test_a_text_box_is_no_part_of_the_cell_under_it():
    box = b"<draw:frame><draw:text-box><text:p>Ask</text:p></draw:text-box></draw:frame>"
    cell = b"<text:p>Rugby</text:p>"
    data = edited(as_ods({"S": [["id", "sport"], ["a", "Rugby"]]}), "content.xml", cell, box + cell)
    assert read(data).students[0].sports == ("Rugby",)


def test_a_strict_workbook_is_read():
    strict = io.BytesIO()
    with ZipFile(io.BytesIO(as_xlsx({"S": GROUPED}))) as usual, ZipFile(strict, "w") as copy:
        for name in usual.namelist():
            part = usual.read(name)
            for kind in (b"spreadsheetml", b"officeDocument"):
                old = b"http://schemas.openxmlformats.org/%s/2006/" % kind
                part = part.replace(old, b"http://purl.oclc.org/ooxml/%s/" % kind)
            copy.writestr(name, part)
    assert len(read(strict.getvalue()).students) == 5


def test_a_web_pages_table_is_found_inside_its_layout_and_must_be_whole():
    inner = "<table><tr><th>ID<th>Name<tr><td>007<td><b>Ada</b> Ng<script>x</script></table>"
    page = f"<!DOCTYPE html><table><tr><td>Menu<td>{inner}</table>".encode()
    assert [(s.alpha, s.name) for s in read(page).students] == [("007", "Ada Ng")]
    with pytest.raises(FileError, match="ends in the middle"):
        read(page[:-40])


def test_a_web_archive_is_read():
    header = 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n'
    part = "--b\nContent-Type: text/html\nContent-Transfer-Encoding: quoted-printable\n\n"
    page = "<table class=3Dx><tr><td>ID<td>Name<tr><td>7<td>Jos=C3=\n=A9</table>\n--b--\n"
    assert read(f"{header}{part}{page}".encode()).students[0].name == "José"
