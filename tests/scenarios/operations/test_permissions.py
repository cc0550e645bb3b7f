"""Each operation checks its own permission, so no page or route can forget to."""

from scenarios.access import Forbidden
from scenarios.models import Event, Pair, Role, Sport, Student, User
from scenarios.operations import (
    edits,
    imports,
    publishing,
    records,
    rules,
    rules_files,
    runs,
    scenarios,
    users,
)
from solver import Pin
from tests.portal import YEAR, acting, job_of, make_user


def operations(publication, edit):
    plan, student = publication.plan, Student.objects.first()
    scenario, other = plan.run.scenario, User.objects.get(username="planner")
    return {
        "curator": [
            (imports.preview_import, job_of("alpha\n1")),
            (imports.import_roster, job_of("alpha\n1")),
            (records.save_record, Sport(), {"name": "Crew"}),
            (records.mark_students, Student.objects.all(), "has_left", True),
            (records.delete_record, student),
            (records.delete_records, Student.objects.all()),
        ],
        "planner": [
            (scenarios.create_scenario, {"name": "New", "class_year": YEAR}),
            (scenarios.update_scenario, scenario, {"name": "New"}),
            (scenarios.clone_scenario, scenario),
            (scenarios.archive_scenario, scenario),
            (scenarios.restore_scenario, scenario, scenario.version),
            (scenarios.delete_scenario, scenario),
            (rules.apply_suggested_rules, scenario),
            (rules.add_pins, scenario, [Pin("270001", 2)]),
            (rules.apply_fix, plan.run),
            (rules_files.import_rules, scenario, b"", "rules.toml"),
            (runs.start_run, scenario),
            (runs.start_comparison, scenario),
            (runs.start_repair, plan),
            (runs.cancel_run, plan.run),
            (edits.preview_move, plan, "270001", 1),
            (edits.suggest_swaps, plan, "270001", 1),
            (lambda actor: edits.move_student(actor, plan, "270001", 1, reason="why"),),
            (edits.undo_edit, edit.plan),
            (edits.pin_edit, edit),
        ],
        "approver": [
            (publishing.publish_plan, plan),
            (publishing.put_into_effect, publication),
            (publishing.reverse_effect, publication),
        ],
        "admin": [
            (users.save_user, other, {"roles": ["admin"]}),
            (users.set_password, other, "a long new phrase"),
            (users.create_token, other),
            (users.delete_user, other),
            (records.save_record, student, {"race": "Asian"}),
            (records.save_record, Pair.objects.get(), {"kind": "together"}),
            (records.delete_record, Pair.objects.get()),
        ],
    }


def test_all_the_other_roles_together_are_refused(publication, planner):
    edit = edits.move_student(acting(planner), publication.plan, "270001", 1, reason="why")
    allowed = []
    for role, calls in operations(publication, edit).items():
        others = set(Role.values) - {role, "admin"}
        actor, entries = acting(make_user(*others, username=f"not-{role}")), Event.objects.count()
        for operation, *arguments in calls:
            try:
                operation(actor, *arguments)
            except Forbidden:
                continue
            allowed.append(operation.__name__)
        assert Event.objects.count() == entries
    assert allowed == []
