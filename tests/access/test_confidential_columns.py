"""An extra column that a curator marks is guarded as race is, also in what came before the mark."""

import pytest

from scenarios.models import Student, User
from scenarios.models.recording import marked_columns
from scenarios.operations.scenarios import update_scenario
from tests.access.routes import ROUTES
from tests.access.test_leaks import text_of
from tests.access.visitors import Visitor
from tests.api import Api
from tests.portal import YEAR, acting, solve_scenario
from tests.screens import Browser

FAITH, SCORE = "Zoroastrian", "7351"
ROSTER = "alpha,Faith,Aptitude\n" + "".join(
    f"{270001 + n},{FAITH if n == 0 else 'Other'},{SCORE if n == 0 else 50 + n}\n"
    for n in range(24)
)


@pytest.fixture
def marked(small_class, curator):
    api = Api(curator)
    api.upload("imports/", 201, roster=ROSTER.encode(), confidential="Aptitude")
    api.post("columns/", {"name": "faith", "confidential": True})
    return api


def extra():
    return Student.objects.get(alpha="270001").extra


@pytest.mark.slow
def test_no_page_or_answer_shows_a_marked_columns_values(scenario, admin, curator):
    api = Api(admin)
    api.upload("imports/", 201, roster=ROSTER.encode())
    rules = [{"measure": "count", "of": "Faith:*", "max": 5}]
    api.patch(f"scenarios/{scenario.pk}/", {"rules": rules})
    update_scenario(acting(admin), scenario, {"weights": {"Aptitude": 1}})
    run = solve_scenario(acting(admin), scenario)
    api.patch("students/270001/", {"extra": extra() | {"Aptitude": f"{SCORE}.5"}})
    for name in ("Faith", "Aptitude"):
        Api(curator).post("columns/", {"name": name, "confidential": True})
    keys = {
        "year": [YEAR],
        "alpha": ["270001"],
        "student": [Student.objects.get(alpha="270001").pk],
        "scenario": [scenario.pk],
        "run": [run.pk],
        "plan": [run.plans.get().pk],
    }
    urls = []
    for route in (route for route in ROUTES if route.read):
        try:
            urls += route.urls(keys)
        except KeyError:
            continue
    urls += [f"/api/v1/history/{entry['id']}/changes/" for entry in api.results("history/")]

    def telling(user):
        visitor = Visitor(user)
        texts = {url: text_of(visitor.visit("GET", url)).replace(",", "") for url in urls}
        return [url for url, text in texts.items() if FAITH in text or f"{SCORE}.5" in text]

    roles = ["curator", "planner", "approver", "viewer"]
    assert telling(User.objects.create(username="untrusted", roles=roles)) == []
    assert FAITH in str(api.get("students/270001/"))
    assert Api(curator).get(f"plans/{keys['plan'][0]}/audit/")["balance"] == {}
    Api(curator).get(f"runs/{run.pk}/model/", 403)


def test_without_the_permission_a_marked_column_is_neither_set_nor_lost(marked):
    marked.patch("students/270001/", {"extra": {"FAITH": "None"}}, 403)
    assert marked.patch("students/270001/", {"extra": {"Club": "Go"}})["extra"] == {"Club": "Go"}
    assert extra() == {"Club": "Go", "Faith": FAITH, "Aptitude": SCORE}


def test_a_dry_run_does_not_confirm_a_guess(marked):
    answer = marked.upload("imports/", roster=b"alpha,faith\n270001,Other", dry_run=True)
    assert (answer["changed"], answer["unchanged"]) == (0, 1)


def test_only_whoever_can_see_a_column_can_open_it(marked, admin):
    marked.post("columns/", {"name": "Faith", "confidential": False}, 403)
    marked.post("columns/", {"name": "Fait", "confidential": True}, 400)
    Api(admin).post("columns/", {"name": "Faith", "confidential": False})
    assert marked.get("students/270001/")["extra"]["Faith"] == FAITH


def test_a_change_to_a_marked_column_alone_is_not_in_open_history(marked, admin):
    before = marked.get("history/")["count"]
    Api(admin).patch("students/270001/", {"extra": extra() | {"Faith": "None"}})
    assert marked.get("history/")["count"] == before


def test_a_part_of_the_name_cannot_be_promised_to_be_confidential(curator):
    roster = b"alpha,Last Name\n1,Ng"
    Api(curator).upload("imports/", 400, roster=roster, confidential="Last Name")


def test_a_curator_marks_a_column_on_its_page_and_only_the_permitted_open_it(
    small_class, curator, admin
):
    def press(user, **button):
        answer = Browser(user).client.post("/columns/", {"name": "major", **button})
        return answer.status_code, marked_columns()

    assert press(curator) == (302, ("major",))
    assert press(curator, show="") == (403, ("major",))
    assert press(admin, show="") == (302, ())
