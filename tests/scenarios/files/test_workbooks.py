import pytest

from scenarios.files.errors import FileError
from scenarios.files.roster import read_roster
from scenarios.files.tables import ReadOptions
from tests.sheets import as_ods, as_xls, as_xlsx, edited

SHEET = "xl/worksheets/sheet1.xml"
ROWS = [
    ["alpha", "company", "prt", "task_force", "home_zip"],
    [230027, 1, 90.1 + 0.2, True, 2108],
    [230030, 2, "", False, 21402],
]
CLEAN = b"alpha,company,prt,task_force,home_zip\n230027,1,90.3,yes,02108\n230030,2,,no,21402\n"
every_format = pytest.mark.parametrize("save", [as_xlsx, as_xls, as_ods])


def read(data, **options):
    return read_roster(data, "roster", ReadOptions(**options))


@every_format
def test_the_roster_is_found_behind_a_hidden_sheet_a_cover_and_a_title(save):
    sheets = {
        "Old": [["alpha", "company"], [1, 1]],
        "Cover": [["About this file"], ["alpha", "the student's id"]],
        "Data": [["Class of 2023"], [], *ROWS],
    }
    roster = read(save(sheets, hidden=["Old"]))
    assert roster.students == read(CLEAN).students
    assert roster.entries[0].row == 4


@every_format
def test_two_sheets_of_the_same_students_need_a_choice(save):
    data = save({"2023": ROWS, "2024": ROWS[:2]})
    with pytest.raises(FileError, match='Sheets "2023" and "2024"'):
        read(data)
    assert len(read(data, sheet="2024").students) == 1


@pytest.mark.parametrize("save", [as_xlsx, as_xls])
def test_a_number_format_keeps_an_alphas_leading_zeros(save):
    data = save({"S": [["alpha"], [7], [230030]]}, first_column_format="000000")
    assert [student.alpha for student in read(data).students] == ["000007", "230030"]


def test_an_ods_alpha_keeps_the_zeros_that_it_shows():
    data = edited(as_ods({"S": [["alpha"], [7]]}), "content.xml", b">7<", b">007<")
    assert read(data).students[0].alpha == "007"


@every_format
def test_alphas_that_may_have_lost_zeros_give_a_warning(save):
    assert "start with 0" in read(save({"S": [["alpha"], [7], [230030]]})).warnings[0]


@pytest.mark.parametrize("save", [as_xlsx, as_xls])
def test_a_percentage_reads_as_shown_and_a_date_is_no_score(save):
    sheets = {"S": [["prt", "alpha"], [0.905, "a"]]}
    assert read(save(sheets, first_column_format="0.0%")).students[0].values["prt"] == "90.5"
    with pytest.raises(FileError, match=r"row 2.*into a date"):
        read(save({"S": [["prt", "alpha"], [45000, "a"]]}, first_column_format="d-mmm"))


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (b'<c r="B2" t="e"><v>#DIV/0!</v></c>', "spreadsheet error #DIV/0!"),
        (b'<c r="B2"><f>1+1</f><v/></c>', "no saved result"),
    ],
)
def test_a_failed_formula_is_not_an_unknown_score(cell, cause):
    data = as_xlsx({"S": [["alpha", "aom"], ["a", 5]]})
    with pytest.raises(FileError, match=f"row 2.*{cause}"):
        read(edited(data, SHEET, b'<c r="B2"><v>5</v></c>', cell))


def far_xlsx(cell):
    row = b'<row r="1048576">' + cell + b"</row></sheetData>"
    return edited(as_xlsx({"S": ROWS}), SHEET, b"</sheetData>", row)


def repeated_ods(rows, columns, content):
    row = (
        f'<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell table:number-columns-repeated="{columns}">{content}</table:table-cell>'
        "</table:table-row></table:table>"
    )
    return edited(as_ods({"S": ROWS}), "content.xml", b"</table:table>", row.encode())


def test_one_far_off_cell_is_refused_in_each_format():
    far_xls = as_xls({"S": [*ROWS, *[[]] * 65_000, [*[""] * 255, 1]]})
    for data in (far_xlsx(b'<c r="XFD1048576"><v>1</v></c>'), far_xls):
        with pytest.raises(FileError, match="below row 60,000"):
            read(data)
    with pytest.raises(FileError, match="beyond column 200"):
        read(repeated_ods(10**9, 10**9, "<text:p>1</text:p>"))
    with pytest.raises(FileError, match="more than 2,000,000 cells"):
        read(repeated_ods(10**9, 200, "<text:p>1</text:p>"))


def test_far_off_cells_that_are_blank_do_no_harm():
    for data in (far_xlsx(b'<c r="XFD1048576" s="1"/>'), repeated_ods(1_048_000, 16_384, "")):
        assert read(data).students == read(CLEAN).students


@pytest.mark.parametrize(("filler", "times"), [(b" ", 2**26), (b"<c/>", 10**6)])
def test_a_zip_bomb_is_refused(filler, times):
    with pytest.raises(FileError, match="too large"):
        read(edited(as_xlsx({"S": ROWS}), SHEET, b"</sheetData>", filler * times))


def test_a_workbook_cut_short_is_refused():
    with pytest.raises(FileError, match="damaged"):
        read(as_xlsx({"S": ROWS})[:-100])
