import json
from pathlib import Path

import openpyxl
import pytest

from brp_site.cli import main
from tests.sheets import as_xlsx

PUPILS = [["ID", "Name", "GPA"], *([f"p{n}", f"Kim {n}", 2 + n / 6] for n in range(12))]


@pytest.fixture
def brp(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(line, **files):
        for name, data in files.items():
            Path(name).write_bytes(data.encode() if isinstance(data, str) else data)
        return main(line.split()), *capsys.readouterr()

    return run


def test_without_aom_or_mom_the_rosters_own_score_is_evened(brp):
    status, out, err = brp("solve r --companies 3 --json", r=as_xlsx({"S": PUPILS}))
    totals = dict.fromkeys((1, 2, 3), 0)
    for row in json.loads(out)["assignments"]:
        totals[row["new_company"]] += int(row["alpha"][1:])
    assert (status, list(totals.values())) == (0, [22, 22, 22])
    assert "AOM" not in err


def test_rows_can_be_filled_down_left_out_and_paired_from_one_workbook(brp):
    rows = [["Co", "ID", "Role"], [1, "a", "Student"], ["", "b", "Student"], ["", "t", "Teacher"]]
    rows += [[2, "c", "Student"], ["", "h", "Student"], ["", "d", "Student"]]
    book = as_xlsx({"Class": rows, "Couples": [["One", "Other"], ["a", "b"]]}, hidden_rows=[5])
    options = "--fill-down Co --leave-out Role=Teacher --skip-hidden --pairs-sheet Couples"
    status, out, _ = brp(f"solve r --companies 4 {options}", r=book)
    plan = [line.split(",") for line in out.splitlines()[1:]]
    assert [row[:2] for row in plan] == [["a", "1"], ["b", "1"], ["c", "2"], ["d", "2"]]
    assert status == 0
    assert brp(f"audit r p --companies 4 {options}", p="alpha,company\na,3\nb,3\nc,1\nd,4")[0] == 1


def test_a_plan_for_numbered_rows_is_refused_once_the_rows_have_shifted(brp):
    assert brp("solve r --companies 2 --out p", r="Name\nAda\nBen\nCy\nDi\n")[0] == 0
    status, _, err = brp("audit r p", r="Name\nBen\nAda\nCy\nDi\n")
    assert (status, 'row number 1 is now "Ben"' in err) == (2, True)


def test_a_doubtful_value_warns_and_does_not_refuse(brp):
    roster = "alpha,prt\n" + "".join(f"a{n},{90 + n if n else 900}\n" for n in range(8))
    status, out, _ = brp("solve r --companies 2 --json", r=roster)
    assert (status, "Check PRT: a0 has 900" in json.loads(out)["warnings"][0]) == (0, True)


def test_the_roster_comes_back_with_one_more_column_and_reads_back_as_the_plan(brp):
    rows = [["Sex", "ID", "Co", "ZIP", "Gain"], ["male", 7, "A1", "02108", -1.5]]
    rows += [["Female", 12, "B1", "21402", 2]]
    assert brp("solve r --own-columns --out p.xlsx", r=as_xlsx({"S": rows}))[0] == 0
    back = list(map(list, openpyxl.load_workbook("p.xlsx").active.values))
    assert back == [[*row, new] for row, new in zip(rows, ["New company", "B1", "A1"], strict=True)]
    assert brp("audit r p.xlsx --goal all")[0] == 0
    assert brp("solve r --own-columns")[1].splitlines()[1] == "male,7,A1,02108,-1.5,B1"


def test_pins_can_come_from_a_table(brp):
    pins = "ID,Pin,Avoid\np0,3,\np1,,1-2\np2,,\n"
    status, out, err = brp("solve r --companies 3 --pins p", r=as_xlsx({"S": PUPILS}), p=pins)
    assert (status, out.splitlines()[1:3]) == (0, ["p0,,3,Kim 0", "p1,,3,Kim 1"])
    assert "name no company (1)" in err
    status, _, err = brp("solve r --companies 3 --pins p", p="ID,Company\nzz,1\np1,4\n")
    assert (status, "row 2" in err, "does not fill company 4" in err) == (2, True, True)


def test_thousands_of_faults_take_a_few_lines_and_no_kind_is_lost(brp):
    rows = "".join(f"a{n},bad{n},{'maybe' if n == 1999 else 'no'}\n" for n in range(2000))
    status, _, err = brp("solve r --companies 2", r=f"alpha,aom,sapr_guide\n{rows}")
    assert (status, len(err.splitlines())) == (2, 6)
    assert ("1,997 more like these" in err, "row 2001" in err, "2,001 faults" in err) == (True,) * 3
