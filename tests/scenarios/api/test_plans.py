import pytest

from tests.api import Api
from tests.portal import YEAR

ALPHA = "270010"


@pytest.fixture
def api(admin):
    return Api(admin)


@pytest.fixture
def path(plan):
    return f"plans/{plan.pk}/"


def company_of(api, plan_id):
    return api.get(f"plans/{plan_id}/student/?alpha={ALPHA}")["assignment"]["new_company"]


@pytest.fixture
def back_home(api, path):
    """A move that breaks a rule: the student stays in company 4."""
    return api.post(f"{path}moves/", {"alpha": ALPHA, "company": 4, "reason": "Asked"}, 201)


def test_the_audit_gives_every_rule_and_figure(api, path):
    audit = api.get(f"{path}audit/")
    assert audit.items() >= {"keeps_every_rule": True, "students": 24, "pairs_before": 36}.items()
    assert [len(rule["companies"]) for rule in audit["rules"]] == [6] * 6
    assert sum(flow["students"] for flow in audit["flows"]) == 24


def test_the_brigade_view_counts_every_company(api, path):
    for view, source in ((f"{path}brigade/", "this plan"), ("brigade/", "current companies")):
        brigade = api.get(view)
        assert brigade["classes"] == [{"year": YEAR, "source": source}]
        assert sum(company["total"] for company in brigade["companies"]) == 24


def test_a_preview_says_what_would_break_and_changes_nothing(api, path):
    preview = api.get(f"{path}preview/?alpha={ALPHA}&company=4")
    assert any(ALPHA in breach["text"] for breach in preview["broken"])
    assert api.get("plans/")["count"] == 1


def test_a_suggested_swap_keeps_every_rule_in_a_new_plan(api, plan, path):
    home = company_of(api, plan.pk)
    offers = (api.results(f"{path}swaps/?alpha={ALPHA}&company={c}") for c in {1, 2, 3} - {home})
    best = next(swap for swaps in offers for swap in swaps)
    swap = {"alpha": ALPHA, "partner": best["partner"], "reason": "Asked"}
    edited = api.get(f"plans/{api.post(f'{path}moves/', swap, 201)['plan']}/")
    assert (edited["status"], edited["edited_from"], edited["broken_rules"]) == (
        "edited",
        plan.pk,
        0,
    )
    assert company_of(api, plan.pk) == home
    differences = api.get(f"plans/compare/?plans={plan.pk},{edited['id']}")["differences"]
    assert {each["alpha"] for each in differences} == {ALPHA, best["partner"]}


def test_a_move_needs_a_reason(api, path):
    assert (
        api.post(f"{path}moves/", {"alpha": ALPHA, "company": 4}, 400)["errors"][0]["field"]
        == "reason"
    )


def test_a_move_can_be_pinned_and_undone(api, plan, back_home):
    path = f"plans/{back_home['plan']}/"
    pins = api.post(f"{path}pin/", {"move": back_home["id"]})["pins"]
    assert pins == [{"alpha": ALPHA, "company": 4}]
    assert api.post(f"{path}undo/")["broken_rules"] == 0
    assert [move["undone"] for move in api.results(f"{path}moves/")] == [True]
    assert company_of(api, back_home["plan"]) == company_of(api, plan.pk)


def test_two_planners_cannot_overwrite_each_other(api, back_home):
    path, read = f"plans/{back_home['plan']}/", {"If-Match": api.last["ETag"]}
    move = {"alpha": "270011", "company": 5, "reason": "Asked"}
    api.post(f"{path}moves/", move, 201, headers=read)
    assert api.post(f"{path}undo/", status=412, headers=read)["code"] == "stale"


@pytest.mark.parametrize("content_type", ["", "application/json", "multipart/form-data"])
def test_an_empty_body_of_any_type_publishes(approver, path, content_type):
    api = Api(approver)
    publication = api.send("POST", f"{path}publish/", "", 200, CONTENT_TYPE=content_type)
    assert (publication["final"], publication["published_by"]) == (True, "approver")
    assert api.get(path)["final"]


def test_a_broken_plan_needs_an_override_which_its_audit_shows(api, publication, back_home):
    path = f"plans/{back_home['plan']}/"
    sign_off = api.get(f"{path}sign-off/")
    assert [move["alpha"] for move in sign_off["moves"]] == [ALPHA]
    refusal = api.post(f"{path}publish/", status=409)
    assert refusal["code"] == "needs_override"
    assert [fault["message"] for fault in refusal["errors"]] == sign_off["objections"]
    override = {"override": True, "reason": "Ordered"}
    assert api.post(f"{path}publish/", override | {"token": "old"}, 409)["code"] == "stale"
    api.post(f"{path}publish/", override | {"token": sign_off["token"]})
    assert api.get(f"{path}audit/")["publications"][0]["override"]["reason"] == "Ordered"
    assert [each["id"] for each in api.results("publications/?final=false")] == [publication.pk]


def test_a_published_plan_is_put_into_effect_and_reversed(api, plan, publication):
    path = f"publications/{publication.pk}/"
    assert api.post(f"{path}put-into-effect/")["in_effect"]
    student = api.get(f"students/{ALPHA}/")
    assert (student["company"], student["former_companies"]) == (company_of(api, plan.pk), [4])
    assert api.post(f"{path}reverse/")["class_year"] == YEAR
    assert api.get(f"students/{ALPHA}/")["company"] == 4
    api.post(f"{path}reverse/", status=409)
