import pytest

from scenarios.models import Glimpse, Pair, Plan, Run, Student
from scenarios.operations.edits import move_student
from scenarios.operations.errors import Invalid, NeedsOverride
from scenarios.operations.imports import Source
from scenarios.operations.plan_files import upload_plan
from scenarios.operations.publishing import publish_plan
from scenarios.operations.scenarios import update_scenario
from scenarios.queries.own_columns import own_columns_file
from scenarios.queries.plans import audit_for
from scenarios.queries.snapshots import assignments_of
from solver import Rule
from tests.portal import acting


def as_file(assignments):
    rows = "".join(f"{alpha},{company}\n" for alpha, company in assignments.items())
    return Source("mine.csv", f"alpha,new_company\n{rows}".encode())


def test_an_export_can_be_uploaded_again_then_edited_and_published(plan, admin):
    file = Source("r.xlsx", own_columns_file(admin, plan, "xlsx"))
    uploaded, _ = upload_plan(acting(admin), plan.run.scenario, file)
    assert (assignments_of(uploaded), uploaded.status) == (assignments_of(plan), "uploaded")
    assert (
        move_student(
            acting(admin),
            uploaded,
            "270003",
            assignments_of(plan)["270003"] % 6 + 1,
            reason="Asked",
        ).plan.parent
        == uploaded
    )
    assert publish_plan(acting(admin), uploaded).plan == uploaded


def test_a_plan_that_breaks_a_rule_is_kept_as_a_draft_and_needs_an_override(plan, admin):
    stays = {"270003": Student.objects.get(alpha="270003").company_id}
    uploaded, _ = upload_plan(
        acting(admin), plan.run.scenario, as_file(assignments_of(plan) | stays)
    )
    assert "270003 must leave" in " ".join(b.text for b in audit_for(admin, uploaded).breaches)
    with pytest.raises(NeedsOverride):
        publish_plan(acting(admin), uploaded)


@pytest.mark.parametrize(
    ("change", "message"),
    [({"270003": None}, "no row for 270003"), ({"279999": 1}, "Nobody"), ({"270003": 99}, "99")],
)
def test_a_plan_for_other_students_or_companies_stores_nothing(plan, admin, change, message):
    rows = {alpha: to for alpha, to in (assignments_of(plan) | change).items() if to}
    with pytest.raises(Invalid, match=message):
        upload_plan(acting(admin), plan.run.scenario, as_file(rows))
    assert (Run.objects.count(), Plan.objects.count()) == (1, 1)


def test_a_student_who_has_left_is_dropped_with_a_warning(plan, admin):
    Student.objects.filter(alpha="270003").update(has_left=True)
    uploaded, warnings = upload_plan(
        acting(admin), plan.run.scenario, as_file(assignments_of(plan))
    )
    assert (uploaded.students, "have left: 270003" in warnings[-1]) == (23, True)


def test_a_chosen_plan_tells_a_planner_nothing_of_race(plan, admin, planner):
    scenario, seen = plan.run.scenario, []
    for most in (0, 4):  # the plan breaks the first rule, and keeps the second
        update_scenario(acting(admin), scenario, rules=[Rule("count", "race:White", max=most)])
        uploaded, _ = upload_plan(acting(planner), scenario, as_file(assignments_of(plan)))
        audit = audit_for(planner, uploaded)
        assert not [metric for metric in audit.metrics if metric.confidential]
        seen.append((uploaded.broken_rules, *(breach.text for breach in audit.breaches)))
    assert seen[0] == seen[1]
    assert "may be broken" in seen[0][1]


def test_a_plan_that_joins_a_couple_counts_as_a_glimpse(plan, planner):
    pair = Pair.objects.first()
    joined = {pair.student_1.alpha: 3, pair.student_2.alpha: 3}
    upload_plan(acting(planner), plan.run.scenario, as_file(assignments_of(plan) | joined))
    assert Glimpse.objects.count() == 1
