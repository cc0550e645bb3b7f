from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from scenarios.access import COMMAND, Forbidden
from scenarios.history.entries import WITHHELD
from scenarios.models import Event, Publication, Student
from scenarios.operations.edits import move_student
from scenarios.operations.errors import ConflictError, NeedsOverride, Stale
from scenarios.operations.publishing import publish_plan, put_into_effect, reverse_effect
from scenarios.operations.scenarios import create_scenario, update_scenario
from scenarios.queries.orders import company_roster, postings_of
from scenarios.queries.publications import override_for
from scenarios.queries.signoff import CROSS_CLASS, sign_off
from scenarios.queries.snapshots import assignments_of, snapshot_problem
from scenarios.queries.staleness import staleness_of
from solver import Pin, Rule
from tests.portal import (
    SMALL_RULES,
    YEAR,
    acting,
    import_small_class,
    import_text,
    solve_scenario,
)


@pytest.fixture
def actor(approver):
    return acting(approver)


@pytest.fixture
def second_plan(scenario):
    return solve_scenario(COMMAND, scenario, {"goal": "all", "seed": 5}).plans.get()


def places():
    return {s.alpha: (s.company_id, s.former_companies) for s in Student.objects.all()}


def test_a_later_plan_supersedes_the_earlier_which_stays_readable(publication, second_plan, actor):
    assert sign_off(actor.user, second_plan).moves
    later = publish_plan(actor, second_plan)
    publication.refresh_from_db()
    assert (publication.is_current, later.is_current) == (False, True)
    assert len(postings_of(publication.plan)) == 24
    assert publish_plan(actor, second_plan) == later


def test_a_plan_that_breaks_a_rule_needs_an_override_with_a_reason(scenario, actor, viewer):
    # Whether a move puts the rule on race in doubt, which hides the reason, depends on the plan.
    open_rules = [rule for rule in SMALL_RULES if not rule.of.startswith("race:")]
    update_scenario(COMMAND, scenario, rules=open_rules)
    plan = solve_scenario(COMMAND, scenario).plans.get()
    edited = move_student(COMMAND, plan, "270010", 4, reason="stays").plan
    for attempt in ({}, {"override": True}, {"reason": "agreed"}):
        with pytest.raises(NeedsOverride):
            publish_plan(actor, edited, **attempt)
    override = override_for(viewer, publish_plan(actor, edited, override=True, reason="agreed"))
    assert override.reason == "agreed"
    assert "270010 must leave their company, but is in company 4." in override.warnings


def test_a_changed_roster_needs_an_override_and_the_sign_off_says_what_changed(plan, actor):
    import_text(COMMAND, "alpha,prt,race\n270002,1,Asian\n279000,2,White")
    Student.objects.filter(alpha="270024").update(has_left=True)
    found = sign_off(actor.user, plan)
    assert "The roster has changed since this plan was made." in found.objections
    assert found.changes == [
        "Not in the plan, because they came later: 279000.",
        "In the plan, but no longer in the class: 270024.",
        'The column "prt" has changed for 270002.',
        "Confidential data has changed.",
    ]


def test_changed_rules_need_an_override_only_if_the_plan_breaks_them(plan, scenario, actor):
    update_scenario(COMMAND, scenario, rules=SMALL_RULES[:1])
    assert not sign_off(actor.user, plan).needs_override
    update_scenario(COMMAND, scenario, rules=[Rule("count", "sapr_guide", 2)])
    assert sign_off(actor.user, plan).needs_override


def test_an_approver_cannot_publish_over_what_they_have_not_seen(plan, second_plan, actor):
    token = sign_off(actor.user, plan).token
    publish_plan(actor, second_plan)
    with pytest.raises(Stale):
        publish_plan(actor, plan, token=token)
    assert publish_plan(actor, plan, token=sign_off(actor.user, plan).token).is_current


@pytest.mark.django_db(transaction=True)
def test_of_two_approvers_publishing_at_once_one_wins(plan, second_plan, actor):
    barrier = Barrier(2)

    def publish(chosen):
        token = sign_off(actor.user, chosen).token
        barrier.wait()
        try:
            return type(publish_plan(actor, chosen, token=token))
        except Stale:
            return Stale
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert set(pool.map(publish, (plan, second_plan))) == {Publication, Stale}
    assert Publication.objects.count() == 1


def test_publishing_warns_of_a_couple_from_two_classes(scenario, actor, admin, viewer):
    import_small_class(COMMAND, 2028)
    import_text(COMMAND, pairs="alpha_1,alpha_2\n270010,280011")
    values = {"name": "Next", "class_year": 2028, "goal": "pairs"}
    other = create_scenario(COMMAND, values, rules=(), pins=[Pin("280011", 1)])
    update_scenario(COMMAND, scenario, pins=[Pin("270010", 1)])
    first, second = (solve_scenario(COMMAND, each).plans.get() for each in (scenario, other))
    publish_plan(actor, first)
    assert sign_off(actor.user, second).objections == [CROSS_CLASS]
    assert "270010 and 280011 must be apart" in sign_off(admin, second).objections[0]
    publication = publish_plan(acting(admin), second, override=True, reason="280011 split up")
    assert override_for(viewer, publication).reason == WITHHELD


def test_an_officer_sees_only_their_own_company_of_the_final_plan(
    publication, second_plan, officer
):
    assert len(company_roster(officer, publication.plan, 1).outgoing) == 4
    for plan, company in ((publication.plan, 2), (second_plan, 1)):
        with pytest.raises(Forbidden):
            company_roster(officer, plan, company)


def test_putting_into_effect_is_one_reversible_step(publication, actor):
    before, entries = places(), Event.objects.count()
    put_into_effect(actor, publication)
    new = assignments_of(publication.plan)
    assert places() == {alpha: (new[alpha], [old]) for alpha, (old, _) in before.items()}
    assert Event.objects.count() == entries + 1
    assert not staleness_of(publication.plan.run)
    with pytest.raises(ConflictError, match="already in effect"):
        put_into_effect(actor, publication)
    reverse_effect(actor, publication)
    assert places() == before
    assert not staleness_of(publication.plan.run)


def test_reversing_leaves_a_student_who_has_been_moved_since(publication, actor):
    put_into_effect(actor, publication)
    Student.objects.filter(alpha="270001").update(company=None)
    reverse_effect(actor, publication)
    assert (places()["270001"], places()["270002"]) == ((None, [1]), (2, []))


def test_next_year_nobody_returns_and_years_reverse_in_order(publication, actor):
    put_into_effect(actor, publication)
    values = {"name": "Year two", "class_year": YEAR, "goal": "pairs", "no_return": True}
    plan = solve_scenario(COMMAND, create_scenario(COMMAND, values, rules=())).plans.get()
    put_into_effect(actor, publish_plan(actor, plan))
    assert all(len({company, *former}) == 3 for company, former in places().values())
    with pytest.raises(ConflictError, match="later plan is in effect"):
        reverse_effect(actor, publication)


def test_a_plan_in_effect_is_repaired_without_moving_everyone_again(publication, scenario, actor):
    put_into_effect(actor, publication)
    plan = assignments_of(publication.plan)
    mate = next(a for a in plan if a != "270024" and plan[a] == plan["270024"])
    import_text(COMMAND, pairs=f"alpha_1,alpha_2\n270024,{mate}")
    run = solve_scenario(COMMAND, scenario, {"goal": "repair"})
    assert snapshot_problem(run).by_alpha["270001"].company == 1
    assert 1 <= len(run.result.moves) <= 2
    put_into_effect(actor, publish_plan(actor, run.plans.get()))
    assert places()["270024"][0] != places()[mate][0]
    assert not staleness_of(run)
