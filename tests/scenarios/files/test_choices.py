import pytest

from scenarios.files.choices import read_choices
from scenarios.files.earlier_rounds import read_rounds, with_earlier_rounds
from scenarios.files.errors import FileError
from scenarios.files.pairs import read_pairs
from scenarios.files.roster import read_roster
from solver import Pair, Problem, suggest_rules


def choices(text):
    roster = read_roster(text.encode(), "r.csv")
    chosen = read_choices(roster.students, roster.companies)
    return [student.choices for student in chosen.students], chosen.faults


def test_choices_are_companies_by_name_or_number_best_first():
    assert choices("alpha,company,Choices\na,Red,red; BLUE;Red\nb,Blue,") == ([(2, 1), ()], [])
    assert choices("alpha,company,choices\na,1,2\nb,2,02;C1") == ([(2,), (2, 1)], [])


def test_a_surveys_column_for_each_choice_will_do():
    found, _ = choices("alpha,company,2nd choice,First Choice\na,Red,Red,Blue\nb,Blue,,Red")
    assert found == [(1, 2), (2,)]


def test_choices_are_never_taken_for_a_score_to_balance():
    rows = (f"s{n},{n % 3 + 1},{n % 2 + 1},{n % 3 + 1}" for n in range(30))
    roster = read_roster("\n".join(["alpha,company,Choice 1,2nd choice", *rows]).encode(), "r.csv")
    assert [rule.of for rule in suggest_rules(Problem(roster.students, (1, 2, 3)))] == ["students"]


def test_a_choice_that_is_no_company_is_named_once_with_those_who_made_it():
    _, faults = choices("alpha,company,choices\na,Red,Bleu\nb,Blue,Bleu;9")
    assert faults == [
        'The choices of a and b: There is no company "Bleu". Did you mean "Blue"?',
        'The choices of b: There is no company "9". Correct it in the roster.',
    ]


def test_a_number_that_stands_in_another_companys_name_is_no_choice():
    _, faults = choices("alpha,company,choices\na,Team 2,2\nb,Team 3,Team 2")
    assert faults == ['The choices of a: "2" could mean two companies. Write the whole name.']
    assert choices("alpha,company,choices\na,Team 1,2\nb,Team 2,1") == ([(2,), (1,)], [])


def test_a_request_has_a_direction_and_may_stand_beside_a_pair():
    text = b"alpha_1,alpha_2,kind\na,b,Friend\nb,a,avoid\na,b,friend\nb,a,apart"
    expected = (Pair("a", "b", "friend"), Pair("b", "a", "avoid"), Pair("b", "a"))
    assert read_pairs(text, "p", "ab") == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("alpha_1,alpha_2,kind\na,,friend", "row 2.*alpha is missing"),
        ("alpha_1,alpha_2,kind\na,z,friend", "row 2.*Nobody in the roster"),
        ("alpha_1,alpha_2,kind\na,b,friend\na,b,avoid", "row 3.*opposite kind"),
        ("alpha_1,alpha_2,kind\na,b,pal", "apart, together, friend or avoid"),
        ("alpha_1,alpha_2,wants\na,b,friend", 'header "kind"'),
    ],
)
def test_a_faulty_request_is_refused(text, message):
    with pytest.raises(FileError, match=message):
        read_pairs(text.encode(), "p", "ab")


def test_an_earlier_plan_adds_the_companies_that_are_not_todays():
    roster = read_roster(b"alpha,company\na,1\nb,2\nc,2", "r.csv")
    plan = b"alpha,previous_company,new_company\na,7,1\nb,7,2\ngone,7,1"
    rounds = read_rounds(plan, "p", "abc", roster.companies)
    groups = [s.earlier_groups for s in with_earlier_rounds(roster.students, rounds)]
    assert groups == [("round 1: 7",), ("round 1: 7",), ()]
