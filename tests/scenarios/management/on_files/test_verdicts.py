import json
from pathlib import Path

import pytest

from brp_site.cli import main

RULES = '[[rule]]\nmeasure = "count"\nof = "gender:F"\nmax = 4\n'


def roster(race=lambda n: "AB"[n % 2]):
    """Today each of four companies has one woman."""
    rows = (f"{n:02},{n % 4 + 1},{'F' if n < 4 else 'M'},{race(n)},{n * n}" for n in range(16))
    return "\n".join(["alpha,company,gender,race,aom", *rows])


@pytest.fixture
def brp(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("roster.csv").write_text(roster())
    Path("rules.toml").write_text(RULES)

    def run(line):
        main(line.split())
        return capsys.readouterr()

    return run


def test_an_audit_names_what_is_less_even_than_today_and_what_would_do_better(brp):
    rows = (f"{n:02},{n // 4 + 1}" for n in range(16))
    Path("plan.csv").write_text("\n".join(["alpha,new_company", *rows]))
    said = brp("audit roster.csv plan.csv --rules rules.toml").out
    assert "It is less even than today in gender and AOM." in said
    assert "Students with gender F: 0 to 4 in a company, against 1 today." in said

    report = json.loads(brp("audit roster.csv plan.csv --rules rules.toml --goal all --json").out)
    women = next(line for line in report["evenness"] if line["key"] == "gender:F")
    assert (women["today"], women["plan"], women["best"]) == ([1, 1], [0, 4], [1, 1])
    assert "(alike)" in report["advice"]


def test_each_term_has_its_value_and_its_bound(brp):
    out, err = brp("solve roster.csv --rules rules.toml --goal alike --out plan.csv --json")
    report = json.loads(out)
    terms = {
        (each["kind"], each["of"]): (each["value"], each["bound"]) for each in report["wishes"]
    }
    assert terms["fresh_faces", None] == (4, 4)
    assert terms["spread", "gender"] == (0, 0)
    assert report["advice"] == ""
    assert "Columns with a bearing on the plan: current company, AOM, gender." in err


def test_a_goal_with_nothing_to_optimise_is_not_called_proven(brp):
    Path("roster.csv").write_text("alpha\n" + "\n".join(map(str, range(8))))
    for goal in ("min", "pairs", "dev", "all", "alike"):
        said = brp(f"solve roster.csv --companies 2 --goal {goal}").err
        assert "nothing to work on" in said
        assert "Proven" not in said


@pytest.mark.parametrize("how", ["rules file", "site"])
def test_the_plan_is_the_same_whatever_a_blind_column_holds(brp, monkeypatch, how):
    line = "solve roster.csv --goal alike"
    if how == "site":
        monkeypatch.setenv("BRP_BLIND_COLUMNS", "race")
    else:
        Path("rules.toml").write_text(f'blind = ["race"]\n{RULES}')
        line += " --rules rules.toml"
    answers = []
    for race in (lambda n: "AB"[n % 2], lambda n: "ABC"[n // 6], lambda n: ""):
        Path("roster.csv").write_text(roster(race))
        answers.append(brp(line))
    assert len({answer.out for answer in answers}) == 1
    assert "Never seen by the solver: race." in answers[0].err
