import pytest

from scenarios.access import COMMAND
from solver import Rule
from tests.html_forms import submit, visitor
from tests.portal import SMALL_RULES, import_text

OF = "international"


def table_after(planner, scenario, group):
    answer = submit(visitor(planner), f"/scenarios/{scenario.pk}/", action=f"brigade:{group}")
    return answer.context["table"]


def test_the_brigades_rule_on_guides_takes_the_place_of_the_classs_own(planner, scenario):
    rules = [row.typed.entry.rule for row in table_after(planner, scenario, "sapr_guide").rows]
    assert rules == [SMALL_RULES[0], Rule("count", "sapr_guide", 1, brigade=True), *SMALL_RULES[2:]]


@pytest.mark.parametrize(
    ("companies_of_others", "counted", "expected"),
    [
        (["", 1, 2, 3, 4], "6", [Rule("count", OF, 1, 1, brigade=True)]),
        ([1], "3", [Rule("count", OF, None, 1, brigade=True)]),
        ([1, 2, 3, 4, 5], "7", [Rule("count", OF, 1, 2, brigade=True)]),
        (
            [1, 1, 2, 3, 4],
            "7",
            [Rule("count", OF, 1, 1, (2, 3, 4, 5, 6), True), Rule("count", OF, None, 0, (1,))],
        ),
    ],
)
def test_two_international_students_go_where_the_other_classes_have_fewest(
    planner, scenario, companies_of_others, counted, expected
):
    others = [f"28{n},2028,{company},yes" for n, company in enumerate(companies_of_others)]
    own = ["270002,2027,2,yes", "270003,2027,3,yes"]
    import_text(COMMAND, "\n".join([f"alpha,class_year,company,{OF}", *own, *others]))
    table = table_after(planner, scenario, OF)
    added = table.rows[len(SMALL_RULES) :]
    assert [row.typed.entry.rule for row in added] == expected
    assert (added[0].class_wide, table.clashes) == (counted, 0)
