"""What an office goes through once a plan is out."""

import csv
import io

import openpyxl
import pytest

from scenarios.access import COMMAND
from scenarios.models import Run
from scenarios.operations.publishing import put_into_effect
from scenarios.queries.snapshots import assignments_of
from tests.api import Api
from tests.portal import YEAR, import_small_class, make_user, small_roster, solve_run

ORDERS, FINAL = f"classes/{YEAR}/orders/", f"classes/{YEAR}/assignments/"
OVERRIDE = {"override": True, "reason": "By order"}


class Office(Api):
    def places(self, field="company"):
        return {row["alpha"]: row[field] for row in self.results(f"students/?class_year={YEAR}")}

    def orders(self, query=""):
        return [(row["alpha"], row["from"], row["to"]) for row in self.results(ORDERS + query)]

    def solve(self, path, **body):
        run = solve_run(Run.objects.get(pk=self.post(path, body, 202)["id"]))
        return self.get(f"runs/{run.pk}/")

    def repair(self, plan, **body):
        return self.solve(f"plans/{plan}/repair/", **body)

    def companies(self, plan):
        rows = self.results(f"plans/{plan}/assignments/")
        return {row["alpha"]: row["new_company"] for row in rows}

    def publish(self, plan, **body):
        return self.post(f"plans/{plan}/publish/", body)["id"]

    def effect(self, publication, status=200, **body):
        return self.post(f"publications/{publication}/put-into-effect/", body, status)

    def couple(self, plan):
        """Two whom the plan puts together become a couple."""
        new = assignments_of(plan)
        mate = next(a for a in new if a != "270024" and new[a] == new["270024"])
        self.upload("imports/", 201, pairs=f"alpha_1,alpha_2\n270024,{mate}".encode())
        return "270024", mate


@pytest.fixture
def api(admin):
    return Office(admin)


@pytest.fixture
def in_effect(publication):
    return put_into_effect(COMMAND, publication)


def officer_of(company):
    return Office(make_user("officer", username=f"officer-{company}", company_id=company))


def test_a_repair_starts_from_where_students_are(api, in_effect, plan):
    elsewhere = next(c for c in (1, 2, 3) if c != assignments_of(plan)["270012"])
    api.patch("students/270012/", {"company": elsewhere})
    before, run = api.places(), api.repair(plan.pk)
    api.effect(api.publish(run["plan"]))
    moved = {(alpha, before[alpha], to) for alpha, to in api.places().items() - before.items()}
    assert api.places()["270012"] == elsewhere
    assert moved == {(move["alpha"], move["from"], move["to"]) for move in run["moves"]}
    assert api.get(f"plans/{run['plan']}/assignments/?alpha=270012")["results"][0].items() >= {
        ("previous_company", 6)
    }


def test_both_officers_see_exactly_the_move_of_an_amendment(api, in_effect, plan):
    assert api.orders() == []
    couple, before = api.couple(plan), api.places()
    publication = api.publish(api.repair(plan.pk)["plan"])
    alpha, source, target = move = next(each for each in api.orders() if each[0] in couple)
    assert (source, api.get(f"publications/{publication}/")["amendment"]) == (before[alpha], 1)
    assert officer_of(target).orders() == [each for each in api.orders() if each[2] == target]
    leaving = officer_of(source).orders(f"?previous_company={source}")
    assert move in leaving
    assert leaving == [each for each in api.orders() if each[1] == source]


@pytest.mark.parametrize("after_effect", [False, True])
def test_a_student_whose_alpha_is_corrected_keeps_their_place(api, publication, plan, after_effect):
    if after_effect:
        api.effect(publication.pk)
    api.patch("students/270001/", {"alpha": "279999"})
    if not after_effect:
        api.effect(publication.pk)
    expected = assignments_of(plan)
    expected["279999"] = expected.pop("270001")
    assert api.places() == api.companies(plan.pk) == expected
    assert api.get(f"runs/{plan.run_id}/")["stale"] == ""
    assert api.repair(plan.pk)["moves"] == []


def test_last_months_spreadsheet_moves_nobody_back_unless_asked(api, in_effect, plan):
    old = small_roster().replace("Synthetic 1,", "Renamed,").encode()
    (warning,) = (w for w in api.upload("imports/", 201, roster=old)["warnings"] if "(24)" in w)
    assert "overwrite_companies" in warning
    assert (api.places(), api.places("name")["270001"]) == (assignments_of(plan), "Renamed")
    api.upload("imports/", 201, roster=old, overwrite_companies=True)
    assert len(api.orders()) == 24


def test_last_months_spreadsheet_does_not_move_back_a_student_of_another_class(
    api, in_effect, plan
):
    import_small_class(COMMAND, 2028)
    api.patch("students/270001/", {"class_year": 2028})
    api.upload("imports/", 201, roster=small_roster().encode())
    assert api.get("students/270001/")["company"] == assignments_of(plan)["270001"]


def test_an_old_file_does_not_enter_a_corrected_student_again(api, small_class):
    api.patch("students/270001/", {"alpha": "279999"})
    done = api.upload("imports/", 201, roster=small_roster().encode(), mark_missing=True)
    assert (done["new"], done["missing"]) == (0, 0)
    assert "270001 as 279999" in " ".join(done["warnings"])
    namesake = small_roster().replace("Synthetic 1,", "Someone else,").encode()
    assert api.upload("imports/", roster=namesake, dry_run=True)["new"] == 1


def test_a_stray_row_does_not_empty_another_class(api, small_class):
    import_small_class(COMMAND, 2028)
    lines = small_roster().replace("Synthetic 1,2027", "Synthetic 1,2028").splitlines()
    done = api.upload("imports/", 201, roster="\n".join(lines[:-6]).encode(), mark_missing=True)
    left = api.results("students/?has_left=true")
    assert (done["missing"], {row["class_year"] for row in left}) == (6, {YEAR})
    assert "nobody of that class is marked" in " ".join(done["warnings"])
    assert "This marks 6 of the 24 students of the class of 2027" in " ".join(done["warnings"])


def test_former_companies_are_kept_however_the_company_changed(api, publication, plan):
    before = api.places()
    rows = (f"{alpha},{to}" for alpha, to in list(assignments_of(plan).items())[1:])
    api.upload("imports/", 201, roster="\n".join(["alpha,company", *rows]).encode())
    first, company = next(iter(assignments_of(plan).items()))
    api.patch(f"students/{first}/", {"company": company})
    api.effect(publication.pk)
    assert api.places("former_companies") == {alpha: [old] for alpha, old in before.items()}
    assert api.repair(plan.pk)["moves"] == []


@pytest.mark.parametrize("change", ["closed since", "must be apart"])
def test_putting_into_effect_is_checked_as_at_sign_off(api, publication, plan, change):
    api.couple(plan) if change == "must be apart" else api.patch("companies/6/", {"active": False})
    for body in ({}, {"override": True}):
        refusal = api.effect(publication.pk, 409, **body)
    assert (refusal["code"], change in str(refusal["errors"])) == ("needs_override", True)
    assert len(api.orders()) == 24
    api.effect(publication.pk, **OVERRIDE)
    assert api.results("history/")[0]["reason"] == "By order"


def test_changes_that_break_no_rule_do_not_hold_up_the_move(api, publication, plan, approver):
    new = assignments_of(plan)
    elsewhere = next(alpha for alpha in new if new[alpha] != new["270024"])
    api.patch("students/270024/", {"name": "Respelt"})
    api.post("pairs/", {"alpha_1": "270024", "alpha_2": elsewhere}, 201)
    api.post("students/", {"alpha": "279999", "class_year": YEAR}, 201)
    Office(approver).effect(publication.pk)
    assert api.places() == new | {"279999": None}


def test_a_late_arrival_counts_where_they_will_stay(api, publication, plan):
    company = assignments_of(plan)["270024"]
    arrival = {"alpha": "279999", "class_year": YEAR, "company": company, "stay_in_battalion": True}
    api.post("students/", arrival, 201)
    api.post("pairs/", {"alpha_1": "270024", "alpha_2": "279999"}, 201)
    objections = str(api.effect(publication.pk, 409)["errors"])
    assert "270024 and 279999 must be apart" in objections
    assert "battalion" not in objections
    assert "must leave" not in objections


@pytest.mark.parametrize(
    ("path", "change", "marked"),
    [
        ("students/270001/", {"has_left": True}, 1),
        ("students/270001/", {"class_year": 2028}, 1),
        (f"classes/{YEAR}/", {"graduated": True}, 24),
    ],
)
def test_whoever_leaves_the_class_is_marked_at_once(api, publication, path, change, marked):
    api.post("classes/", {"year": 2028}, 201)
    etags = {each: (api.get(each), api.last["ETag"])[1] for each in (FINAL, ORDERS)}
    api.patch(path, change)
    rows, orders = (api.get(each, headers={"If-None-Match": etags[each]}) for each in etags)
    assert (sum(row["has_left"] for row in rows["results"]), orders["count"]) == (
        marked,
        24 - marked,
    )
    assert (
        next(csv.DictReader(io.StringIO(api.get(f"{FINAL}?format=csv").decode())))["has_left"]
        == "yes"
    )


@pytest.mark.parametrize("against", ["a couple", "staying", "a battalion tie"])
def test_a_repair_keeps_a_move_by_hand_and_moves_others(api, scenario, against):
    if against == "a battalion tie":
        api.patch("students/270001/", {"stay_in_battalion": True})
    plan = api.solve(f"scenarios/{scenario.pk}/runs/")["plan"]
    company = {"a couple": api.companies(plan)["270006"], "staying": 1}.get(against, 6)
    move = {"alpha": "270001", "company": company, "reason": "Medical"}
    edited = api.post(f"plans/{plan}/moves/", move, 201)["plan"]
    repaired = api.repair(api.repair(edited)["plan"])["plan"]
    new = api.companies(repaired)
    assert new["270001"] == company != new["270006"]
    objections = api.get(f"plans/{repaired}/sign-off/")["objections"]
    assert ("battalion" in " ".join(objections)) == (against == "a battalion tie")
    assert api.repair(edited, keep_moves=False)["moves"]


def test_a_new_run_warns_of_a_move_by_hand_or_keeps_it(api, scenario, plan):
    runs, move = (
        f"scenarios/{scenario.pk}/runs/",
        {"alpha": "270010", "company": 4, "reason": "Ill"},
    )
    api.post(f"plans/{plan.pk}/moves/", move, 201)
    assert "does not keep the moves made by hand" in " ".join(api.solve(runs)["warnings"])
    api.post(f"plans/{plan.pk}/moves/", move, 201)
    assert api.companies(api.solve(runs, keep_moves=True)["plan"])["270010"] == 4


def test_a_swap_after_effect_leaves_no_flag(api, in_effect, plan):
    new = assignments_of(plan)
    partner = next(alpha for alpha in new if new[alpha] != new["270024"])
    swap = {"alpha": "270024", "partner": partner, "reason": "Asked"}
    publication = api.publish(api.post(f"plans/{plan.pk}/moves/", swap, 201)["plan"], **OVERRIDE)
    assert {alpha for alpha, *_ in api.orders()} == {"270024", partner}
    api.effect(publication)
    assert api.get(f"runs/{plan.run_id}/")["stale"] == ""


def test_orders_come_as_files_and_an_officer_gets_only_their_own(api, publication):
    header, *rows = csv.reader(io.StringIO(api.get(f"{ORDERS}?format=csv").decode()))
    assert (header[:3], [(a, int(s), int(t)) for a, s, t, _ in rows]) == (
        ["alpha", "from", "to"],
        api.orders(),
    )
    officer = officer_of(1)
    book = openpyxl.load_workbook(io.BytesIO(officer.get(f"{ORDERS}?format=xlsx")))
    assert [row[1] for row in book["Outgoing"].values] == ["from", 1, 1, 1, 1]
    assert {row[2] for row in book["Incoming"].values} == {"to", 1}
    assert len(officer.results(f"{ORDERS}?previous_company=1")) == 4
    officer.get(f"{ORDERS}?company=2", 403)


def test_withdrawing_brings_back_the_publication_before(api, publication, plan):
    move = {"alpha": "270010", "company": 4, "reason": "Ill"}
    edited = api.post(f"plans/{plan.pk}/moves/", move, 201)["plan"]
    later = api.publish(edited, **OVERRIDE)
    api.post(f"publications/{publication.pk}/withdraw/", status=409)
    assert api.post(f"publications/{later}/withdraw/", {"reason": "Too soon"})["withdrawn_at"]
    assert (len(api.orders()), api.results("history/")[0]["reason"]) == (24, "Too soon")
    api.effect(later, 409)
    api.post(f"publications/{publication.pk}/withdraw/")
    api.get(ORDERS, 404)
    again = api.post(f"plans/{plan.pk}/publish/", {"move_date": "2027-05-31"})
    assert (again["amendment"], again["move_date"]) == (2, "2027-05-31")
    api.effect(again["id"])
    api.post(f"publications/{again['id']}/withdraw/", status=409)
    next_year = api.solve(f"scenarios/{plan.run.scenario_id}/runs/")["plan"]
    assert api.post(f"plans/{next_year}/publish/")["amendment"] == 0


def test_a_site_can_require_that_maker_and_approver_differ(api, plan, approver, settings):
    settings.BRP_SEPARATE_APPROVER = True
    assert api.post(f"plans/{plan.pk}/submit/", {"note": "Ready"})["state"] == "waiting"
    assert "another approver" in api.post(f"plans/{plan.pk}/publish/", status=403)["detail"]
    Office(approver).publish(plan.pk)
    assert api.get(f"plans/{plan.pk}/sign-off/")["submission"]["state"] == "published"
