import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from solver import (
    InputError,
    Rule,
    Student,
    audit,
    audit_dataframe,
    plan_dataframe,
    problem_from_dataframe,
)

ROSTER = pd.DataFrame(
    {
        "Student ID": [230027.0, 230030.0, 230056.0],
        "Company": [2, np.nan, 10],
        "GPA": [0.1 + 0.2, None, 1e-7],
        "Task Force": pd.array([True, None, False], dtype="boolean"),
        "Sports": ["Track; Crew", None, ["Rugby"]],
        "major": pd.Categorical(["Art", None, "Art"]),
    }
)
ALPHA = {"alpha": "Student ID"}


def test_gaps_floats_and_flags_are_read_as_a_file_would_have_them():
    problem = problem_from_dataframe(ROSTER, columns=ALPHA)
    assert problem.students == (
        Student(
            "230027", 2, {"GPA": "0.3", "Task Force": "yes", "major": "Art"}, ("Crew", "Track")
        ),
        Student("230030", None, {"GPA": "", "Task Force": "", "major": ""}),
        Student("230056", 10, {"GPA": "0.0000001", "Task Force": "no", "major": "Art"}, ("Rugby",)),
    )
    assert (problem.companies, problem.weights) == ((2, 10), {"GPA": 1})
    assert problem_from_dataframe(ROSTER.set_index("Student ID"), columns=ALPHA) == problem


def test_companies_keep_their_names_in_natural_order():
    problem = problem_from_dataframe(ROSTER.assign(Company=["A10", None, "A2"]), columns=ALPHA)
    assert problem.company_names == {1: "A2", 2: "A10"}
    plan = plan_dataframe(problem, {"230027": 1, "230030": 1, "230056": 2})
    assert plan.new_company.tolist() == ["A2", "A2", "A10"]
    assert plan.previous_company.isna().tolist() == [False, True, False]


def test_the_audit_has_each_companys_own_limits():
    rules = (Rule("count", "task_force", max=0, companies=(10,)),)
    problem = problem_from_dataframe(ROSTER, columns=ALPHA, rules=rules)
    table = audit_dataframe(audit(problem, {"230027": 10, "230030": 2, "230056": 2}))
    counts = table[table.figure == "count:task_force"].set_index("company")
    assert counts.loc[10, ["before", "after", "max", "kept"]].tolist() == [0, 1, 0, False]
    assert (counts.kept[2], pd.isna(counts["max"][2])) == (True, True)


@pytest.mark.parametrize(
    ("roster", "columns", "message"),
    [
        (ROSTER, {}, 'No column is "alpha"'),
        (ROSTER, {"alpha": "id"}, "no column id"),
        (ROSTER.assign(gpa=1), ALPHA, "Two columns"),
        (ROSTER.assign(alpha=["a", None, "c"]), {}, "missing at index 1"),
        (ROSTER.assign(class_year=[2027, 2028, 2027]), ALPHA, "Select one"),
        (ROSTER.drop(columns="Company"), ALPHA, "companies=30"),
    ],
)
def test_a_frame_that_cannot_be_used_is_refused(roster, columns, message):
    with pytest.raises(InputError, match=message):
        problem_from_dataframe(roster, columns=columns)


def test_the_command_does_not_wait_for_pandas():
    code = "import sys, scenarios.management.on_files.solve; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
