import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scenarios.files.errors import FileError
from scenarios.files.roster import read_roster
from scenarios.files.rules import RuleEntry, RulesFile, read_rules, write_rules
from solver import Pin, Rule, Waiver
from solver.validation import validate

ROSTER = read_roster(b"alpha,Co,Sex,aom,GPA\n007,1,M,1,3.5\n008,4,F,2,2.5\n", "r.csv")
RULE = '[[rule]]\nmeasure = "count"\nof = "students"\n'


def problem(text, encoding="utf-8"):
    rules = read_rules(text.encode(encoding), "rules.toml")
    return rules.problem(ROSTER.students, headers=ROSTER.headers)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_rules_file_in_any_case_or_encoding_makes_a_problem(encoding):
    found = problem(
        """
        Companies = 4
        companies_per_battalion = 2
        no_return = true
        [weights]
        gpa = 1
        [[rule]]
        Measure = "Share"
        of = "SEX: male"
        max = 75.5
        companies = [4, "C2"]
        brigade = true
        [[rule]]
        measure = "average"
        of = "nothing"
        min = 1
        enabled = false
        [[pin]]
        alpha = 7
        not_in = [3]
        [[waiver]]
        alpha = "007"
        partner = "008"
        """,
        encoding,
    )
    assert found.rules == (Rule("share", "gender:M", None, 75.5, (2, 4), brigade=True),)
    assert (found.pins, found.waivers) == ((Pin("007", None, (3,)),), (Waiver("007", "008"),))
    assert (found.weights, found.no_return) == ({"GPA": 1}, True)
    assert found.battalions == {1: 1, 2: 1, 3: 2, 4: 2}


def test_companies_left_out_are_those_of_the_roster():
    assert problem("").companies == (1, 4)


def test_uneven_battalions_survive_the_way_from_a_problem_to_a_file_and_back():
    uneven = problem("companies = [1, 4, 9]\n[battalions]\n1 = [1, 9]\n2 = [4]")
    assert uneven.battalions == {1: 1, 9: 1, 4: 2}
    assert problem(write_rules(RulesFile.of(uneven))) == uneven


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("compnies = 3", 'Did you mean "companies"'),
        ("format = 2\nnew_key = 1", "format 2.*upgrade"),
        ("companies = 1001", "1 to 1,000"),
        ("companies = 2.5", "whole number"),
        ("companies = \n", "line 1"),
        ("x = " + "[" * 5000, "not valid TOML"),
        (RULE + "maxx = 3", 'Rule 1: The key "maxx".*"max"'),
        (RULE, "Give a minimum, a maximum or both"),
        (RULE + "min = 3\nmax = 2", "above the maximum"),
        (RULE + "min = nan", "not a finite number"),
        (RULE + "min = true", "not a finite number"),
        (RULE + "min = 1\ncompanies = []", "list of 1"),
        (RULE + "min = 1\nenabled = false\n" + RULE + "min = 1\ncompanies = [9]", "Rule 2.*9"),
        (RULE.replace("students", "gendr:M") + "min = 1", 'Did you mean "gender"'),
        ((RULE + "min = 1\n") * 501, "more than 500 rules"),
        ("[weights]\naom = -1", "negative"),
        ("[weights]\nSex = 1", "holds text"),
        ("[weights]\naomm = 1", 'Did you mean "aom"'),
        ('[[pin]]\nalpha = "007"', "Pin 1: Give a company"),
        ('[[waiver]]\nalpha = "nobody"', "Waiver 1 names someone"),
        ("[battalions]\n1 = [1]", "leaves out company 4"),
        ("[battalions]\n1 = [1, 4]\n2 = [4]", "in two battalions"),
    ],
    ids=lambda text: text[:20],
)
def test_a_faulty_rules_file_is_refused_with_the_place_and_the_cause(text, message):
    with pytest.raises(FileError, match=message):
        problem(text)


COMPANIES = st.sets(st.integers(1, 40), min_size=1, max_size=5).map(sorted).map(tuple)
WORDS = st.text('aé"\\#=]', min_size=1, max_size=5).map("w{}".format)
RULES = st.builds(
    Rule,
    st.sampled_from(["count", "share", "average"]),
    WORDS,
    st.none() | st.floats(-100, 0),
    st.floats(0, 100) | st.floats(0, 1e6),
    st.none() | COMPANIES,
    st.booleans(),
)
ENTRIES = st.builds(RuleEntry, RULES, st.booleans()).filter(lambda entry: not entry.fault())
RULES_FILES = st.builds(
    RulesFile,
    entries=st.lists(ENTRIES, max_size=3).map(tuple),
    pins=st.tuples(st.builds(Pin, WORDS, st.none() | st.integers(41, 49), COMPANIES)),
    waivers=st.tuples(st.builds(Waiver, WORDS, st.none() | WORDS)),
    weights=st.none() | st.dictionaries(WORDS, st.floats(0, 9), max_size=2),
    companies=st.none() | COMPANIES,
    companies_per_battalion=st.integers(1, 9),
    no_return=st.booleans(),
    academy_zip=st.sampled_from(["21402", "06320"]),
)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(RULES_FILES)
def test_any_rules_read_back_as_they_were_written(rules):
    assert read_rules(write_rules(rules).encode(), "rules.toml") == rules


@pytest.mark.parametrize(
    ("of", "members"),
    [
        ("Major: first:Arts: fine", {"1"}),
        ("major first:Maths", {"2"}),
        ("Probation::yes", {"2"}),
        ("Probation", {"2"}),
        ("major:first", {"1"}),
    ],
)
def test_a_header_that_holds_a_colon_can_be_named_in_a_rule(of, members):
    data = b"alpha,co,Major: first,major,Probation:\n1,1,Arts: fine,first,no\n2,2,Maths,x2,yes"
    rules = read_rules(f"{RULE.replace('students', of)}max = 1".encode(), "rules.toml")
    made = rules.problem(read_roster(data, "r.csv").students)
    assert made.columns.group(made.rules[0].of) == members


def test_a_weight_on_a_column_that_the_roster_lacks_gives_a_warning():
    [warning] = validate(problem("[weights]\naom = 1\nsat = 1"))
    assert "sat" in warning
