import csv
import json

import pytest

from brp_site.cli import main

ROSTER = """alpha,company,Sex,choices
a,Red,F,Blue;Green
b,Red,M,Green
c,Blue,F,Red
d,Blue,M,Green;Red
e,Green,F,Blue
f,Green,M,Red
"""


@pytest.fixture
def brp(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def solve(rules, *more, roster=ROSTER, **files):
        for name, text in {"roster": roster, "rules": rules, **files}.items():
            (tmp_path / name).write_text(text)
        status = main(["solve", "roster", "--rules", "rules", "--out", "plan", "--json", *more])
        out, err = capsys.readouterr()
        if status:
            return status, err
        rows = csv.DictReader((tmp_path / "plan").read_text().splitlines())
        return json.loads(out), {row["alpha"]: row["new_company"] for row in rows}

    return solve


def test_with_wishes_and_no_goal_everyone_gets_their_first_choice(brp):
    report, plan = brp('[[wish]]\nkind = "choices"')
    assert list(plan.values()) == ["Blue", "Green", "Red", "Green", "Blue", "Red"]
    assert (report["status"], report["objective"]) == ("optimal", 6)


def test_requests_are_met_and_may_keep_students_where_they_are(brp):
    rules = (
        'may_stay = true\n[[wish]]\nkind = "requests"\n[[wish]]\nkind = "few_moves"\npriority = 2'
    )
    report, plan = brp(rules, "--pairs", "pairs", pairs="alpha_1,alpha_2,kind\na,c,friend")
    assert (plan["a"], report["stayers"]) == (plan["c"], 4)


def test_mates_of_an_earlier_plan_are_kept_apart_too(brp):
    earlier = "alpha,previous_company,new_company\na,1,Red\nc,1,Blue\nb,2,Red\ne,2,Green"
    for seed in "012":
        report, plan = brp("", "--earlier-plan", "old", "--seed", seed, old=earlier)
        assert (report["pairs"], plan["a"] == plan["c"], plan["b"] == plan["e"]) == (
            0,
            False,
            False,
        )


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ('[[wish]]\nkind = "sprad"', 'Did you mean "spread"'),
        ('[[wish]]\nkind = "spread"', "Wish 1: Say what it is of"),
        ('[[wish]]\nkind = "requests"\npriority = 0', "whole number from 1 to 99"),
        ('blind = ["sex"]\n[[wish]]\nkind = "spread"\nof = "gender"', 'blind to "gender"'),
        ('companies = ["Red", "Blue"]\n[[wish]]\nkind = "choices"', "chooses company Green"),
    ],
)
def test_a_bad_wish_is_refused(brp, rules, message):
    status, said = brp(rules)
    assert (status, message in said) == (2, True), said


def test_choices_are_read_as_companies_only_when_a_wish_asks(brp):
    roster = ROSTER.replace("Blue;Green", "Bleu")
    assert brp("", roster=roster)[0]["stayers"] == 0
    assert 'Did you mean "Blue"' in brp('[[wish]]\nkind = "choices"', roster=roster)[1]
