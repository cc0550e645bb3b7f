import json
import tomllib
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from brp_site.cli import main
from scenarios.files.plans import read_plan

ROSTER = "alpha,class_year,company,aom,sapr_guide\n" + "".join(
    f"{n:03},2023,{n % 4 + 1},{n + 1},{'yes' if n < 5 else 'no'}\n" for n in range(12)
)
SECOND_CLASS = "x,2024,2,1,no\n"
TWO_GUIDES_EACH = '[[rule]]\nmeasure = "count"\nof = "sapr_guide"\nmin = 2\n'


@pytest.fixture
def brp(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write("roster.csv", ROSTER)
    write("rules.toml", "companies = 4\n")

    def run(line):
        status = main(line.split())
        return status, *capsys.readouterr()

    return run


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")


def plan_in(name):
    return read_plan(Path(name).read_bytes(), name, (), exact=False)


def test_the_plan_goes_to_standard_output_and_the_rest_to_standard_error(brp):
    status, out, err = brp("solve roster.csv --goal pairs")
    assert status == 0
    assert out.startswith("alpha,previous_company,new_company\n000,1,")
    assert len(out.splitlines()) == 13
    assert "tolerances were derived" in err
    assert "Average AOM" in err


def test_json_reports_the_result_and_the_audit_agrees(brp):
    status, out, _ = brp("solve roster.csv --rules rules.toml --goal pairs --out plan.csv --json")
    result = json.loads(out)
    assert (status, result["status"], result["pairs"], result["stayers"]) == (0, "optimal", 0, 0)
    status, out, _ = brp("audit roster.csv plan.csv --rules rules.toml --json")
    assert (status, json.loads(out)["pairs"]) == (0, 0)


def test_the_order_of_rows_does_not_change_the_plan(brp):
    header, *rows = ROSTER.splitlines()
    write("reversed.csv", "\n".join([header, *reversed(rows)]))
    assert brp("solve roster.csv --seed 3")[:2] == brp("solve reversed.csv --seed 3")[:2]


def test_an_audit_exits_with_1_and_says_what_is_broken(brp):
    brp("solve roster.csv --goal min --out plan.xlsx")
    write("rules.toml", TWO_GUIDES_EACH)
    status, out, _ = brp("audit roster.csv plan.xlsx --rules rules.toml")
    assert status == 1
    assert "BROKEN  Number of SAPR guides: at least 2" in out


def test_impossible_rules_exit_with_3_and_their_relaxed_form_works(brp):
    write("rules.toml", TWO_GUIDES_EACH)
    line = "solve roster.csv --goal min --out plan.csv --json --rules"
    status, out, _ = brp(f"{line} rules.toml --relaxed-rules relaxed.toml")
    result = json.loads(out)
    assert (status, result["status"], Path("plan.csv").exists()) == (3, "infeasible", False)
    assert "SAPR guides" in result["conflicts"][0]["text"]
    assert result["fixes"][0]["text"]
    assert brp(f"{line} relaxed.toml")[0] == 0


def test_running_out_of_time_exits_with_4(brp):
    brp("sample big --tight")
    line = "solve big/roster.csv --rules big/rules.toml --engine milp --goal min"
    status, out, err = brp(f"{line} --time-limit 0.0005")
    assert (status, out) == (4, "")
    assert "Out of time" in err


def test_a_repair_lists_its_moves(brp):
    brp("solve roster.csv --rules rules.toml --goal pairs --out plan.csv")
    before = plan_in("plan.csv")
    first, second = [alpha for alpha, company in before.items() if company == 1][:2]
    write("pairs.csv", f"alpha_1,alpha_2\n{first},{second}\n")
    line = "solve roster.csv --rules rules.toml --pairs pairs.csv --from-plan plan.csv"
    status, out, _ = brp(f"{line} --out new.csv --json")
    moved = {alpha for alpha, company in plan_in("new.csv").items() if company != before[alpha]}
    assert (status, len(moved)) == (0, 2)
    assert {move["alpha"] for move in json.loads(out)["moves"]} == moved


def test_one_class_of_several_moves_and_keeps_to_the_others_plan(brp):
    write("roster.csv", ROSTER + SECOND_CLASS)
    status, _, err = brp("solve roster.csv")
    assert status == 2
    assert "2023 and 2024" in err
    write("pairs.csv", "alpha_1,alpha_2,kind\n000,x,together\n")
    write("other.csv", "alpha,new_company\nx,4\n")
    line = "solve roster.csv --class-year 2023 --rules rules.toml --pairs pairs.csv --out plan.csv"
    brp(line)
    assert (plan_in("plan.csv")["000"], len(plan_in("plan.csv"))) == (2, 12)
    brp(f"{line} --other-plan other.csv")
    assert plan_in("plan.csv")["000"] == 4


@pytest.mark.parametrize("tightness", ["loose", "normal", "tight"])
def test_suggested_rules_can_be_solved(brp, tightness):
    _, out, _ = brp(f"suggest-rules roster.csv --tightness {tightness}")
    assert tomllib.loads(out)["rule"]
    write("rules.toml", out)
    assert brp("solve roster.csv --rules rules.toml --goal min")[0] == 0


def test_the_sample_can_be_solved_for_varied_home_towns(brp):
    brp("sample demo --students 120 --companies 6")
    line = "solve demo/roster.csv --pairs demo/pairs.csv --rules demo/rules.toml --goal hometown"
    status, _, err = brp(line)
    assert status == 0
    assert "foreign ZIP code" in err
    assert "Average distance between home towns" in err


def test_the_model_can_be_written_out(brp):
    assert brp("solve roster.csv --goal min --write-model model.lp")[0] == 0
    assert "Minimize" in Path("model.lp").read_text()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve missing.csv", "Cannot read missing.csv"),
        ("solve roster.csv --out nowhere/plan.csv", "Cannot write nowhere/plan.csv"),
        ("solve roster.csv --out .", "it is a folder"),
        ("solve roster.csv --out ./roster.csv", "already used"),
        ("solve roster.csv --out a --relaxed-rules a", "already used"),
        ("solve roster.csv --goal repair", "--from-plan"),
        ("solve roster.csv --class-year 2030", "It has 2023"),
        ("solve roster.csv --column ignore=company", "--companies N"),
        ("solve roster.csv --encoding klingon", "no encoding"),
        ("solve roster.csv --solver klingon", "klingon"),
        ("solve roster.csv --rules roster.csv", "not valid TOML"),
        ("audit roster.csv roster.csv", 'no column "new_company"'),
        ("sample .", "would be lost"),
    ],
)
def test_bad_input_exits_with_2_and_changes_nothing(brp, line, message):
    status, out, err = brp(line)
    assert (status, out) == (2, "")
    assert message in err
    assert sorted(path.name for path in Path().iterdir()) == ["roster.csv", "rules.toml"]
    assert Path("roster.csv").read_text() == ROSTER


def test_django_reaches_the_same_commands(brp):
    call_command("suggest-rules", "roster.csv", "--out", "suggested.toml")
    assert Path("suggested.toml").read_text() == brp("suggest-rules roster.csv")[1]
    with pytest.raises(CommandError) as caught:
        call_command("solve", "missing.csv")
    assert caught.value.returncode == 2


def test_a_rules_file_that_gives_a_named_company_by_number_is_told_which_it_gets(brp):
    write("teams.csv", "alpha,company\na,Team 2\nb,Team 3\nc,Team 4\n")
    write("pin.toml", '[[pin]]\nalpha = "a"\ncompany = 3\n')
    status, _, err = brp("solve teams.csv --rules pin.toml")
    assert status == 0
    assert "pin.toml: Companies that have names are given by number: 3 is Team 4." in err


def test_a_wish_on_one_companys_size_says_that_it_frees_the_others(brp):
    rule = '[[rule]]\nmeasure = "count"\nof = "students"\nmax = 2\npriority = 1\n'
    write("one.toml", rule + "companies = [1]\n")
    write("every.toml", rule)
    assert (
        "Nothing limits the size of companies 2, 3 and 4"
        in brp("solve roster.csv --rules one.toml")[2]
    )
    assert "Nothing limits" not in brp("solve roster.csv --rules every.toml")[2]


def test_the_current_company_cannot_be_a_blind_column(brp):
    write("blind.toml", 'blind = ["company"]\n')
    assert "cannot be blind to the current company" in brp("solve roster.csv --rules blind.toml")[2]
