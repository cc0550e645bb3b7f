import random
from dataclasses import replace

import pytest

from solver import Options, Pair, Pin, Problem, Rule, audit, solve, suggest_rules
from solver.column_roles import default_weights, is_label, score_columns
from solver.columns import Columns
from solver.trial_plan import trial_plan
from tests.solver.tiny import every_plan, random_problem, student

TIGHTNESS = ("loose", "normal", "tight")
SCORES = [
    lambda draw: draw.choice([0] * 10 + [3, 4]),
    lambda draw: round(draw.lognormvariate(0, 3), 2),
    lambda draw: draw.choice(["", "", draw.randint(-5, 5)]),
    lambda draw: round(draw.gauss(0.001, 0.0004), 6),
    lambda draw: draw.choice([90] * 20 + [900]),
]


def awkward_class(seed):
    """Skewed scores, lopsided companies, and groups that sit in one old company."""
    draw = random.Random(seed)
    companies = tuple(range(1, draw.randint(2, 7) + 1))
    shares = [draw.random() ** 3 + 0.01 for _ in companies]
    first, second = draw.sample(SCORES, 2)
    students = []
    for n in range(draw.randint(3, 60)):
        old = draw.choices(companies, shares)[0] if seed % 4 else None
        flags = {f: draw.choice(["yes", "no", "no"]) for f in ("international", "sapr_guide")}
        gender = "F" if old == 1 else draw.choice("MMF")
        sports = ("Crew",) if old == 2 or draw.random() < 0.1 else ()
        values = {"gpa": first(draw), "prt": second(draw), "gender": gender, **flags}
        students.append(student(f"s{n}", old, sports, **values))
    problem = Problem(tuple(students), companies, weights={"gpa": 1})
    if len(companies) > 2:
        problem = replace(problem, pairs=(Pair("s0", "s1"),), pins=(Pin("s2", 1),))
    return problem


@pytest.mark.parametrize("seed", range(24))
def test_suggested_rules_have_a_plan_however_awkward_the_class(seed):
    problem = awkward_class(seed)
    problem = replace(problem, rules=suggest_rules(problem, TIGHTNESS[seed % 3]))
    plan = solve(problem, Options("min" if seed % 5 == 0 else "pairs", time_limit=10)).plan
    assert plan is not None
    assert audit(problem, plan).keeps_every_rule


@pytest.mark.parametrize("seed", range(25))
def test_suggested_rules_have_a_plan_if_the_pins_and_pairs_have_one(seed):
    free = replace(random_problem(seed), rules=(Rule("count", "students", 0),))
    suggested = replace(free, rules=suggest_rules(free, "tight"))
    assert bool(every_plan(suggested, "all")) == bool(every_plan(free, "all"))


def test_a_trial_plan_meets_limits_that_a_plain_deal_would_miss():
    people = tuple(student(f"s{n}", n % 4 + 1, guide="yes" if n < 4 else "no") for n in range(40))
    rules = (Rule("count", "students", 10, 10), Rule("count", "guide", 1, 1))
    problem = Problem(people, (1, 2, 3, 4), rules)
    assert audit(problem, trial_plan(problem, rules), "all").keeps_every_rule


def gradebook():
    return tuple(
        student(
            f"s{n}",
            **{
                "SIS User ID": 270_000 + n,
                "StudentNumber": n,
                "Matrikel": 5_100_000 + 7 * n,
                "Last Name": ["Kim", "Lee", "Park"][n % 3],
                "Comments": ["Asked to move", "None"][n % 2],
                "Motto": f"motto {n}",
                "Section": 101 + n % 2,
                "Number of absences": n % 5,
                "Current Score": 60 + n,
            },
        )
        for n in range(24)
    )


def test_ids_names_and_free_text_are_neither_scores_nor_groups():
    columns = Columns(gradebook())
    labels = {"SIS User ID", "StudentNumber", "Matrikel", "Last Name", "Comments", "Motto"}
    assert {name for name in columns.names if is_label(columns, name)} == labels
    assert score_columns(columns) == ["Current Score", "Number of absences"]
    rules = suggest_rules(Problem(gradebook(), (1, 2, 3)))
    assert [rule.of for rule in rules] == ["students", "Current Score", "Number of absences"]


def test_the_default_weights_are_the_rosters_own_scores_only_without_aom_and_mom():
    assert default_weights(Columns([student("a", gpa=3, prt=90)])) == {"prt": 1, "gpa": 1}
    assert default_weights(Columns([student("a", gpa=3, aom=9)])) == {"aom": 0.5, "mom": 0.5}


@pytest.mark.parametrize(
    ("of", "members"),
    [("sport:X", set()), ("sport:N", set()), ("sport:Y", {"a"}), ("wing:1", set())],
)
def test_a_name_that_could_mean_yes_is_only_that_name(of, members):
    columns = Columns([student("a", 1, ("Y",), wing="X"), student("b", 1, wing="Y")])
    assert columns.group(of) == members
    assert columns.kind("wing") == "category"
