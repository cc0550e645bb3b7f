from scenarios.access import COMMAND
from scenarios.operations.edits import move_student
from scenarios.operations.scenarios import update_scenario
from scenarios.queries.orders import company_rosters
from scenarios.queries.overview import brigade_view
from scenarios.queries.plans import find_students, plan_differences
from scenarios.queries.problems import scenario_problem
from scenarios.queries.runs import result_for
from scenarios.queries.student_rules import student_report
from solver import Pin
from tests.portal import COUPLE, import_small_class, import_text, solve_scenario


def test_a_student_is_found_by_alpha_or_by_words_of_their_name(plan, viewer):
    assert [each.name for each in find_students(viewer, plan, "270012")] == ["Synthetic 12"]
    assert [each.alpha for each in find_students(viewer, plan, "24 SYNTH")] == ["270024"]
    assert find_students(viewer, plan, " ") == []


def test_the_rules_that_bind_a_student_leave_out_pairs_and_race(plan, viewer, admin):
    everything, shown = (student_report(user, plan, COUPLE[1]).rules for user in (admin, viewer))
    hidden = [binding.text for binding in everything if binding not in shown]
    assert hidden[0] == "Must be apart from 270001."
    assert hidden[1].startswith("Share of students with race White")
    assert [binding.text.partition(":")[0] for binding in shown] == [
        "Must leave company 6.",
        "Number of students",
        "Number of SAPR guides",
        "Share of students with gender F",
        "Average AOM",
    ]
    assert student_report(viewer, plan, "nobody") is None


def test_plans_differ_in_those_who_are_placed_differently(plan, viewer):
    edit = move_student(COMMAND, plan, "270002", 2, reason="stays")
    [difference] = plan_differences(viewer, [plan, edit.plan])
    assert (difference.alpha, difference.companies) == ("270002", (edit.source, 2))


def test_the_brigade_view_adds_the_other_classes(plan, viewer):
    import_small_class(COMMAND, 2028)
    view = brigade_view(viewer, plan)
    assert [each.source for each in view.classes] == ["this plan", "current companies"]
    assert view.groups == ("SAPR guides",)
    assert [company.sizes[1] for company in view.companies] == [4] * 6
    assert sum(company.total for company in view.companies) == 48
    assert sum(company.counts[0] for company in view.companies) == 16


def test_without_a_plan_the_brigade_stands_as_published(publication, viewer):
    view = brigade_view(viewer)
    assert [each.source for each in view.classes] == ["published plan"]
    rosters = company_rosters(viewer, publication.plan)
    assert [each.total for each in view.companies] == [len(each.incoming) for each in rosters]


def test_distances_are_measured_from_the_scenarios_academy(scenario):
    import_text(COMMAND, "alpha,home_zip\n270001,80840")
    moved = update_scenario(COMMAND, scenario, {"academy_zip": "80840"})
    miles = [
        scenario_problem(s).by_alpha["270001"].values["home_distance"] for s in (scenario, moved)
    ]
    assert (round(int(miles[0]), -2), miles[1]) == (1500, "0")


def test_a_conflict_names_a_couple_only_to_those_who_may_know(scenario, planner, admin):
    update_scenario(COMMAND, scenario, pins=[Pin(alpha, 3) for alpha in COUPLE])
    run = solve_scenario(COMMAND, scenario)
    assert run.status == "infeasible"
    assert set(COUPLE) <= set(result_for(admin, run).conflicts[0].alphas)
    assert not any(alpha in str(result_for(planner, run)) for alpha in COUPLE)
