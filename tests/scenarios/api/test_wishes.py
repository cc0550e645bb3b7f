import pytest

from scenarios.access import COMMAND
from scenarios.models import Run, Scenario
from scenarios.operations.publishing import publish_plan, put_into_effect
from scenarios.operations.rules import apply_fix
from scenarios.operations.runs import start_run
from scenarios.operations.scenarios import update_scenario
from scenarios.queries.snapshots import snapshot_problem
from scenarios.queries.staleness import staleness_of
from solver import Rule
from tests.api import Api
from tests.portal import YEAR, import_text, solve_run, solve_scenario

WISHES = [{"kind": "requests", "priority": 1}, {"kind": "spread", "of": "gender", "priority": 2}]
NEVER_ALONE = {"measure": "count", "of": "major:*", "never_alone": True, "priority": 3}


@pytest.fixture
def api(admin, small_class):
    return Api(admin)


def create(api, status=201, **body):
    return api.post("scenarios/", {"name": "S", "class_year": YEAR, "rules": [], **body}, status)


def test_wishes_are_written_as_in_the_file_and_become_the_goal(api):
    made = create(
        api,
        wishes=[{"kind": "Requests"}, WISHES[1] | {"of": "Sex"}],
        rules=[NEVER_ALONE],
        may_stay=True,
    )
    assert (made["goal"], made["wishes"], made["rules"]) == ("wishes", WISHES, [NEVER_ALONE])
    toml = api.get(f"scenarios/{made['id']}/rules-file/")
    other = create(api)
    copied = api.upload(f"scenarios/{other['id']}/rules-file/", file=toml)["scenario"]
    assert (copied["goal"], copied["wishes"], copied["may_stay"]) == ("all", WISHES, True)


def test_a_request_is_met_and_only_the_permitted_see_it(api, planner):
    api.post("pairs/", {"alpha_1": "270002", "alpha_2": "270009", "kind": "friend"}, 201)
    api.post("pairs/", {"alpha_1": "270009", "alpha_2": "270002", "kind": "friend"}, 201)
    api.post("pairs/", {"alpha_1": "270009", "alpha_2": "270002", "kind": "avoid"}, 400)
    run = api.post(f"scenarios/{create(api, wishes=WISHES)['id']}/runs/", {}, 202)
    student = (
        f"plans/{solve_run(Run.objects.get(pk=run['id'])).plans.get().pk}/student/?alpha=270002"
    )
    assert {"text": "Asks to be with 270009.", "kept": True} in api.get(student)["rules"]
    assert "270009" not in str(Api(planner).get(student))


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ({"wishes": [{"kind": "happiness"}]}, "no wish of the kind"),
        ({"wishes": [{"kind": "even_average", "of": "major"}]}, "not all of its values"),
        ({"wishes": [WISHES[1]], "blind": ["gender"]}, "blind to"),
        ({"wishes": [WISHES[0]] * 101}, "the limit is 100"),
        ({"rules": [NEVER_ALONE | {"priority": 1.5}]}, "whole number"),
    ],
)
def test_a_bad_wish_is_refused_and_nothing_is_stored(api, body, message):
    assert message in create(api, 400, **body)["detail"]
    assert not Scenario.objects.exists()


def test_a_choice_of_no_company_stops_the_run(api):
    import_text(COMMAND, "alpha,choices\n270001,2;99")
    runs = f"scenarios/{create(api, wishes=[{'kind': 'choices'}])['id']}/runs/"
    assert 'choices of 270001: There is no company "99"' in api.post(runs, {}, 400)["detail"]


def test_the_fix_that_makes_rules_wishes_switches_the_goal(scenario):
    update_scenario(COMMAND, scenario, rules=[Rule("count", "sapr_guide", 2)])
    run = solve_scenario(COMMAND, scenario)
    fixed = apply_fix(COMMAND, run, next(n for n, fix in enumerate(run.result.fixes) if fix.goal))
    assert (fixed.goal, fixed.tolerances.get().priority) == ("wishes", 1)
    assert [wish.kind for wish in fixed.wish_list] == ["fresh_faces"]


def test_earlier_years_count_only_when_asked(scenario, plan):
    put_into_effect(COMMAND, publish_plan(COMMAND, plan))
    plain = start_run(COMMAND, scenario)
    assert not any(student.earlier_groups for student in snapshot_problem(plain).students)
    update_scenario(COMMAND, scenario, {"earlier_mates": True})
    students = snapshot_problem(start_run(COMMAND, scenario)).by_alpha
    first, mate, stranger = (students[f"27000{n}"].earlier_groups for n in (1, 7, 2))
    assert first == mate != stranger
    assert staleness_of(plain).rules
