import pytest

from scenarios.access import COMMAND
from scenarios.models import Scenario, Student
from scenarios.operations.publishing import publish_plan
from scenarios.operations.scenarios import update_scenario
from solver import Wish
from tests.html_forms import submit, visitor, words
from tests.portal import YEAR, import_text, solve_scenario


@pytest.fixture
def press(planner, scenario):
    """Presses one button after another on the scenario's page, and returns the last page."""
    client, url = visitor(planner), f"/scenarios/{scenario.pk}/"

    def pressed(*actions, **typed):
        page = None
        for action in actions:
            page = submit(client, url, page, action=action, **typed)
        return page

    return pressed


def test_the_first_wish_turns_the_goal_into_a_list_that_can_be_reordered(press):
    press("wish-add", "wish-move:1.0", "save", new_wish="spread|major")
    saved = Scenario.objects.get()
    assert saved.wish_list == (Wish("spread", "major", 1), Wish("fresh_faces", None, 2))
    assert (saved.goal, saved.may_stay) == ("wishes", False)


def test_a_new_wish_goes_above_even_averages_which_would_leave_it_no_choice(press, scenario):
    update_scenario(COMMAND, scenario, {"goal": "all"})
    press("wish-add", "save", new_wish="spread|major")
    ranks = [(wish.priority, wish.kind) for wish in Scenario.objects.get().wish_list]
    assert ranks == [(1, "fresh_faces"), (2, "spread"), (3, "even_average"), (3, "even_average")]


def test_a_rule_becomes_a_wish_shares_a_rank_and_is_a_must_again(press, scenario):
    press("wish-rule:1", "wish-join:1.0", "save")
    assert scenario.tolerances.get(of="sapr_guide").priority == 1
    assert Scenario.objects.get().wish_list == (Wish("fresh_faces"),)
    press("wish-split:0.0", "wish-remove:1.0", "save")
    assert scenario.tolerances.get(of="sapr_guide").priority is None


@pytest.mark.parametrize("action", ["wish-move:7.0", "wish-remove:x", "wish-rule:99", "wish-add"])
def test_a_damaged_button_is_a_bad_request(press, action):
    assert press(action, new_wish="joy|").status_code == 400


def test_nobody_alone_needs_no_limits(press, scenario):
    page = press("add", "save", subject="group|major:*", measure="never_alone")
    assert scenario.tolerances.last().never_alone
    assert "none or at least two of the students of each major" in words(page)


def test_the_page_sums_up_the_rules_and_names_couples_only_to_the_permitted(
    admin, planner, scenario
):
    page = words(visitor(admin).get(f"/scenarios/{scenario.pk}/"))
    assert "puts 24 students in 6 companies of 3 to 5, and everyone leaves their own." in page
    assert "Each company has at least 1 SAPR guide and at most 2 athletes of each sport." in page
    assert "1 couple is kept apart." in page
    assert "1 couple" not in words(visitor(planner).get(f"/scenarios/{scenario.pk}/"))


def test_only_goals_and_wishes_that_the_class_has_data_for_are_offered(planner, scenario):
    def offered():
        context = visitor(planner).get(f"/scenarios/{scenario.pk}/").context
        keys = (key for group in context["wishes_on_offer"] for key, _ in group.options)
        return {*context["goals"], *keys}

    needing_data = {"hometown", "varied_homes|", "choices|", "a_friend_each|", "repair"}
    assert offered().isdisjoint(needing_data)
    rows = (f"2700{n:02},21402,2;3" for n in range(1, 25))
    import_text(
        COMMAND,
        "\n".join(["alpha,zip,choices", *rows]),
        "alpha_1,alpha_2,kind\n270001,270002,friend",
    )
    assert needing_data - offered() == {"repair"}


def test_a_students_page_says_which_requests_the_published_plan_meets(admin, planner, scenario):
    client, requests = visitor(admin), f"/classes/{YEAR}/pairs/?requests=1"
    for friend in ("270002", "270006"):  # the second must be apart from 270001
        submit(client, requests, student_1="270001", student_2=friend, kind="friend")
    update_scenario(COMMAND, scenario, {"goal": "wishes", "wishes": [vars(Wish("requests"))]})
    publish_plan(COMMAND, solve_scenario(COMMAND, scenario).plans.get())
    url = f"/students/{Student.objects.get(alpha='270001').pk}/"
    page = words(client.get(url))
    assert "Asks to be with 270002 Synthetic 2 Met" in page
    assert "Asks to be with 270006 Synthetic 6 Not met" in page
    assert "270002" not in words(visitor(planner).get(url))
