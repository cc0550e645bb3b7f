import re
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from scenarios.access import COMMAND
from scenarios.history.entries import WITHHELD
from scenarios.history.log import student_timeline
from scenarios.models import Student
from scenarios.operations.edits import move_student, preview_move, suggest_swaps, undo_edit
from scenarios.operations.errors import ConflictError, Invalid, Stale
from scenarios.operations.publishing import publish_plan
from scenarios.operations.rule_sync import stored_pins
from scenarios.operations.scenarios import update_scenario
from scenarios.queries.plans import audit_for, edits_for
from scenarios.queries.snapshots import assignments_of
from solver import Pin, Rule
from tests.portal import COUPLE, RARE_RACE, acting, import_small_class, solve_scenario


@pytest.fixture
def actor(planner):
    return acting(planner)


@pytest.fixture
def edit(plan, actor):
    """Sends a student back to their old company, which no plan for `pairs` may do."""
    return move_student(actor, plan, "270002", 2, reason="asked to stay")


def test_an_edit_goes_to_a_new_plan_that_no_longer_claims_to_be_proven(plan, edit, viewer):
    assert (plan.status, edit.plan.status, edit.plan.parent) == ("optimal", "edited", plan)
    assert (assignments_of(plan)["270002"], assignments_of(edit.plan)["270002"]) == (edit.source, 2)
    assert (edit.plan.stayers, audit_for(viewer, plan).stayers) == (1, 0)
    assert edit.plan.broken_rules == len(audit_for(viewer, edit.plan).breaches) > 0


def test_an_edit_is_in_the_students_history_with_its_reason(edit, planner):
    entry = student_timeline(planner, Student.objects.get(alpha="270002")).entries()[0]
    assert (entry.summary, entry.reason) == (f"Moved {edit}", "asked to stay")


def test_undoing_brings_back_the_solvers_assignments(plan, edit, actor):
    swap = move_student(actor, edit.plan, "270002", partner="270008", reason="trade")
    assert swap.plan == edit.plan
    with pytest.raises(ConflictError, match="Undo that one first"):
        undo_edit(actor, swap.plan, edit)
    undone = undo_edit(actor, undo_edit(actor, swap.plan))
    assert (assignments_of(undone), undone.broken_rules) == (assignments_of(plan), 0)
    with pytest.raises(ConflictError, match="no such edit"):
        undo_edit(actor, undone)


def test_two_planners_cannot_overwrite_each_other(edit, actor, admin):
    seen = edit.plan.version
    move_student(acting(admin), edit.plan, "270003", 3, reason="first", version=seen)
    with pytest.raises(Stale) as caught:
        move_student(actor, edit.plan, "270004", 4, reason="second", version=seen)
    assert [entry.who for entry in caught.value.entries] == ["admin"]


@pytest.mark.django_db(transaction=True)
def test_edits_made_at_the_same_moment_are_all_kept(edit, actor):
    moves = {f"27000{n}": n for n in (1, 3, 4, 5, 6)}

    def move(alpha):
        try:
            move_student(actor, edit.plan, alpha, moves[alpha], reason="stays")
        finally:
            connection.close()

    with ThreadPoolExecutor(len(moves)) as pool:
        list(pool.map(move, moves))
    edit.plan.refresh_from_db()
    assert (edit.plan.overrides, edit.plan.stayers) == (moves | {"270002": 2}, 6)


def test_a_published_plan_is_frozen(edit, actor, approver):
    publish_plan(acting(approver), edit.plan, override=True, reason="agreed")
    assert move_student(actor, edit.plan, "270003", 3, reason="late").plan.parent == edit.plan
    with pytest.raises(ConflictError, match="frozen"):
        undo_edit(actor, edit.plan)
    edit.plan.refresh_from_db()
    assert edit.plan.overrides == {"270002": 2}


def test_an_edit_can_become_a_pin(plan, actor):
    move_student(actor, plan, "270002", 2, reason="asked to stay", pin=True)
    assert stored_pins(plan.run.scenario) == [Pin("270002", 2)]


@pytest.mark.parametrize(
    ("alpha", "company", "reason", "field"),
    [("9", 2, "why", "alpha"), ("270002", 9, "why", "company"), ("270002", 2, " ", "reason")],
)
def test_a_bad_move_is_refused_and_makes_no_plan(plan, actor, alpha, company, reason, field):
    with pytest.raises(Invalid) as caught:
        move_student(actor, plan, alpha, company, reason=reason)
    assert (caught.value.faults[0].field, plan.run.plans.count()) == (field, 1)


def test_suggested_swaps_keep_every_rule(plan, actor):
    others = set(range(1, 7)) - {assignments_of(plan)["270010"]}
    swaps = [swap for company in others for swap in suggest_swaps(actor, plan, "270010", company)]
    assert swaps
    for swap in swaps[:3]:
        edit = move_student(actor, plan, "270010", partner=swap.partner, reason="try")
        assert (edit.plan.broken_rules, edit.plan.pairs) == (0, swap.preview.pairs_after)


def test_joining_a_couple_says_only_that_a_confidential_rule_breaks(plan, actor, admin, viewer):
    company = assignments_of(plan)[COUPLE[1]]
    assert COUPLE[1] in str(preview_move(acting(admin), plan, COUPLE[0], company))
    preview = preview_move(actor, plan, COUPLE[0], company)
    assert preview.broken[-1].text == "A confidential rule would break."
    edited = move_student(acting(admin), plan, COUPLE[0], company, reason="they split up").plan
    assert COUPLE[1] not in str([preview, audit_for(viewer, edited)])
    assert [edits_for(reader, edited)[0].reason for reader in (admin, viewer)] == [
        "they split up",
        WITHHELD,
    ]


def test_suggested_swaps_do_not_single_out_a_partner(plan, actor, admin):
    free = update_scenario(actor, plan.run.scenario, {"goal": "min"}, rules=())
    plan = solve_scenario(actor, free).plans.get()
    plan_now, (one, other) = assignments_of(plan), COUPLE
    assert [s.partner for s in suggest_swaps(acting(admin), plan, one, plan_now[other])] == [other]
    assert suggest_swaps(actor, plan, one, plan_now[other]) == []
    bystander = next(a for a in plan_now if a != other and plan_now[a] == plan_now[other])
    joined = move_student(actor, plan, one, partner=bystander, reason="mistake").plan
    known, unknown = (
        suggest_swaps(a, joined, bystander, plan_now[other]) for a in (acting(admin), actor)
    )
    assert {swap.partner for swap in known if swap.preview.mended} == set(COUPLE)
    assert [swap.preview.mended for swap in unknown] == [()] * len(known)


def plan_of_large_companies(scenario, actor):
    import_small_class(COMMAND, students=96)
    update_scenario(actor, scenario, rules=[Rule("count", "race:*", max=14)])
    return solve_scenario(actor, scenario).plans.get()


def test_only_the_largest_races_figures_are_open_to_all(scenario, actor, viewer, admin):
    plan = plan_of_large_companies(scenario, actor)
    assert RARE_RACE in str(audit_for(admin, plan))
    assert set(re.findall(r"race:(\w+)", str(audit_for(viewer, plan)).lower())) == {"white"}


def test_race_figures_of_an_edited_plan_would_tell_one_students_race(
    scenario, actor, viewer, admin
):
    plan = plan_of_large_companies(scenario, actor)
    edit = move_student(actor, plan, "270002", 2, reason="asked to stay")
    assert "race" in str(audit_for(viewer, plan))
    assert "race" in str(audit_for(admin, edit.plan))
    assert "race" not in str(audit_for(viewer, edit.plan))


def test_a_company_that_is_all_of_one_race_would_tell_everyones(scenario, actor, viewer, admin):
    Student.objects.filter(alpha__gt="270004").update(race="White")
    plan = solve_scenario(actor, scenario).plans.get()
    assert "race" in str(audit_for(admin, plan))
    assert "race" not in str(audit_for(viewer, plan))
