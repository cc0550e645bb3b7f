import codecs
import io
import json

import openpyxl
import pytest

from scenarios.files.exports import plan_csv, safe_csv
from scenarios.files.plan_workbook import plan_workbook
from scenarios.files.plans import read_plan
from scenarios.files.reports import audit_json, result_json
from scenarios.files.roster import roster_table
from scenarios.files.schemas import ROSTER
from scenarios.files.templates import template_csv, template_xlsx
from solver import Pair, Problem, Result, Rule, Student, audit
from solver.result import Conflict

PROBLEM = Problem(
    students=(
        Student("=1+1", 1, {"race": "White", "aom": "1"}, name="{=SUM(A1)}"),
        Student("007", 1, {"race": "Asian", "aom": "2"}, name="José"),
        Student("'-x", None, {"race": "White", "aom": "3"}, name="@home"),
    ),
    companies=(1, 2),
    rules=(Rule("share", "race:White", max=60),),
    pairs=(Pair("007", "=1+1"),),
)
PLAN = {"=1+1": 2, "007": 2, "'-x": 1}
AUDIT = audit(PROBLEM, PLAN)


def opened(data):
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert not [c for sheet in book for row in sheet.rows for c in row if c.data_type == "f"]
    return {sheet.title: list(sheet.values) for sheet in book}


def test_the_plan_is_sorted_by_alpha_and_no_cell_is_a_formula():
    assert plan_csv(PROBLEM, PLAN).decode().splitlines() == [
        "alpha,previous_company,new_company,name",
        "''-x,,1,'@home",
        "007,1,2,José",
        "'=1+1,1,2,{=SUM(A1)}",
    ]


def test_text_stays_in_its_cell_and_numbers_stay_numbers():
    rows = [["\tx"], ["a\r=1"], ["a;=1"], [" +1"], [-5]]
    assert safe_csv(["h"], rows) == b'h\n"\'\tx"\n"a\r=1"\n"a;=1"\n\' +1\n-5\n'


def test_only_a_download_with_accents_has_a_byte_order_mark():
    assert plan_csv(PROBLEM, PLAN, for_excel=True).startswith(codecs.BOM_UTF8)
    assert plan_csv(PROBLEM, PLAN, companies=[1], for_excel=True).startswith(b"alpha")


def test_our_own_exports_read_back_as_the_same_plan():
    for data in (plan_csv(PROBLEM, PLAN, for_excel=True), plan_workbook(PROBLEM, PLAN, AUDIT, "T")):
        assert read_plan(data, "plan", PROBLEM.alphas) == PLAN


def test_the_workbook_has_the_summary_the_list_and_each_company():
    sheets = opened(plan_workbook(PROBLEM, PLAN, AUDIT, "=Title"))
    assert list(sheets) == ["Summary", "By company", "All students", "Company 1", "Company 2"]
    assert sheets["Summary"][0][0] == "=Title"
    assert ("Average AOM", "after", 1.5, 3, 2.25) in [row[:5] for row in sheets["Summary"]]
    assert sheets["Company 2"][3:] == [("007", 1, 2, "José"), ("=1+1", 1, 2, "{=SUM(A1)}")]


def test_the_workbook_has_race_figures_only_if_confidential_and_never_a_pair():
    assert "White" not in str(opened(plan_workbook(PROBLEM, PLAN, AUDIT, "T")))
    sheets = opened(plan_workbook(PROBLEM, PLAN, AUDIT, "T", confidential=True))
    assert "White" in str(sheets["Summary"])
    assert "007" not in str(sheets["Summary"])
    assert "Asian" not in str(sheets)


def test_a_company_officers_workbook_holds_only_their_company():
    sheets = opened(plan_workbook(PROBLEM, PLAN, None, "T", companies=[1]))
    assert list(sheets) == ["All students", "Company 1"]
    assert "007" not in str(sheets)


@pytest.mark.parametrize("template", [template_csv, template_xlsx])
def test_every_column_of_the_template_is_a_field(template):
    table = roster_table(template(), "template")
    assert ROSTER.targets(table) == table.headers == ROSTER.fields[:-1]


def test_the_audit_hides_pairs_and_race_from_those_who_may_not_see_them():
    assert "007" in json.dumps(audit_json(AUDIT, confidential=True))
    assert "007" not in json.dumps(audit_json(AUDIT, confidential=False)["broken"])


def test_a_result_hides_confidential_conflicts():
    result = Result("infeasible", conflicts=(Conflict(text="A and B", redacted="Two students"),))
    assert result_json(result, confidential=True)["conflicts"] == [{"text": "A and B"}]
    assert result_json(result, confidential=False)["conflicts"] == [{"text": "Two students"}]
