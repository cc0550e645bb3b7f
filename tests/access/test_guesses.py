"""A planner without the confidential permission tries to learn a student's race, or a couple."""

import random
from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils import timezone

from scenarios.access import COMMAND
from scenarios.files.verdicts import MAY_BE_BROKEN
from scenarios.models import Glimpse, Run, Student
from scenarios.operations.edits import move_student, preview_move
from scenarios.operations.glimpses import MOST_GLIMPSES
from scenarios.operations.scenarios import create_scenario, update_scenario
from scenarios.queries.inference.moves import Doubts
from scenarios.queries.inference.runs import run_refusal
from scenarios.queries.problems import scenario_problem
from scenarios.queries.snapshots import assignments_of, snapshot_problem
from solver import Pin, Rule, Wish
from solver.clock import Clock
from solver.compiled import Compiled
from solver.evaluator.rules import find_breaches
from solver.milp.relaxations import has_plan
from tests.api import Api
from tests.html_forms import fields_of, visitor, words
from tests.portal import COUPLE, YEAR, acting, import_small_class, solve_run, solve_scenario

WHITE, BLACK = "270002", "270008"
"""Both are men, guides and of company 2."""
SIZES = Rule("count", "students", 15, 17)
BAND = Rule("share", "race:White", 65, 82)
NONE_IN_3 = Rule("count", "race:Black", max=0, companies=(3,))


@pytest.fixture
def scenario(db):
    """96 students in six companies, a quarter of them Black."""
    import_small_class(COMMAND, students=96)
    values = {"name": "Shuffle", "class_year": YEAR, "goal": "pairs"}
    return create_scenario(COMMAND, values, rules=(SIZES, BAND))


@pytest.fixture
def api(planner):
    return Api(planner)


def as_pin(alpha):
    return {"pins": [Pin(alpha, 3)]}


def by_a_rule_on_their_rank(alpha):
    rank = Student.objects.get(alpha=alpha).aom
    return {"rules": [Rule("count", f"aom:{rank}", min=1, companies=(3,))]}


@pytest.mark.parametrize("send", [as_pin, by_a_rule_on_their_rank])
@pytest.mark.parametrize(
    "probe",
    [
        [NONE_IN_3],
        [BAND, Rule("count", "students", 1, 1, (3,)), Rule("count", "students", max=96)],
        [replace(NONE_IN_3, priority=1)],
    ],
    ids=["none in one company", "alone in a company", "as a wish"],
)
def test_a_right_and_a_wrong_guess_get_the_same_answers(api, planner, scenario, send, probe):
    def answers(alpha):
        given = send(alpha)
        rules, pins = [*probe, *given.get("rules", ())], given.get("pins", ())
        update_scenario(acting(planner), scenario, rules=rules, pins=pins)
        client, page = visitor(planner), f"/scenarios/{scenario.pk}/"
        live = client.post(f"{page}check/", fields_of(client.get(page)))
        return (
            api.get(f"scenarios/{scenario.pk}/check/"),
            api.post(f"scenarios/{scenario.pk}/runs/", {}, 409),
            "confidential" in words(live).casefold(),
        )

    assert answers(WHITE) == answers(BLACK)


def test_those_with_the_permission_are_told_and_others_cannot_read_their_diagnosis(
    api, admin, scenario
):
    update_scenario(COMMAND, scenario, rules=[NONE_IN_3], pins=[Pin(BLACK, 3)])
    assert BLACK in Api(admin).get(f"scenarios/{scenario.pk}/check/")["conflicts"][0]
    run = solve_scenario(acting(admin), scenario)
    assert "Black" in str(Api(admin).get(f"runs/{run.pk}/")["fixes"])

    shown = api.get(f"runs/{run.pk}/")
    assert (shown["fixes"], len(shown["conflicts"])) == ([], 1)
    assert "details are confidential" in shown["conflicts"][0]["text"]
    api.post(f"runs/{run.pk}/fix/", {}, 400)


def test_ordinary_work_goes_on(api, scenario):
    guides = Rule("count", "sapr_guide", min=1, companies=(1, 2))
    update_scenario(COMMAND, scenario, rules=[SIZES, BAND, guides], pins=[Pin(BLACK, 3)])
    api.post(f"scenarios/{scenario.pk}/runs/", {}, 202)

    update_scenario(COMMAND, scenario, rules=[SIZES, replace(BAND, min=90, max=None)])
    assert "White" in api.get(f"scenarios/{scenario.pk}/check/")["conflicts"][0]


def test_whether_an_allowed_run_clashes_does_not_depend_on_who_is_pinned(scenario):
    draw, base, allowed, told = random.Random(1), scenario_problem(scenario), 0, 0
    newcomers = replace(base, students=tuple(replace(s, company=None) for s in base.students))
    by_race = [
        sorted(base.columns.group(f"race:{race}") - set(COUPLE)) for race in ("White", "Black")
    ]
    for _ in range(80):
        of, even = draw.choice((("race:White", 12), ("race:Black", 4)))
        rule = Rule("count", of, even - draw.randint(0, 4), even + draw.randint(0, 4))
        if draw.random() < 0.5:
            rule = Rule("share", of, rule.min * 6, min(100, rule.max * 6 + 6))
        places = [draw.choice((1, 1, 2)) for _ in range(draw.randint(1, 10))]
        worlds = [
            newcomers.varied(rules=(rule,), pins=tuple(map(Pin, alphas, places)))
            for alphas in by_race
        ]
        refusals = {run_refusal(world, "pairs") for world in worlds}
        assert len(refusals) == 1
        differ = len({has_plan(Compiled(world, "pairs"), Clock(60)) for world in worlds}) > 1
        assert not (differ and refusals == {None}), (rule, places)
        allowed, told = allowed + (refusals == {None}), told + differ
    assert min(allowed, told) > 5


def test_a_wish_on_race_may_not_be_solved_for_one_student_among_pinned_ones(scenario):
    free = replace(scenario_problem(scenario, rules=()), wishes=(Wish("spread", "race"),))
    pins = tuple(Pin(s.alpha, s.company % 6 + 1) for s in free.students[1:])
    assert run_refusal(free, "wishes") is None
    assert "choose too many" in run_refusal(replace(free, pins=pins), "wishes")
    loose = scenario_problem(scenario, rules=[Rule("count", "race:White", max=96)])
    assert run_refusal(replace(loose, pins=pins), "pairs") is None
    assert "choose too many" in run_refusal(replace(loose, pins=pins), "alike")


def test_moves_that_would_point_at_a_group_need_the_permission(api, scenario, plan):
    update_scenario(COMMAND, scenario, rules=[SIZES, Rule("count", "race:Black", max=4)])
    assert "has changed" in api.post(f"plans/{plan.pk}/repair/", {}, 409)["detail"]
    assert "have to move" in run_refusal(scenario_problem(scenario), "rebalance")

    update_scenario(COMMAND, scenario, rules=[SIZES, replace(BAND, min=50)])
    api.post(f"plans/{plan.pk}/repair/", {}, 202)


def test_a_late_change_is_repaired_and_published_without_the_permission(api, admin, approver, plan):
    office, signer = Api(admin), Api(approver)
    publication = signer.post(f"plans/{plan.pk}/publish/")["id"]
    signer.post(f"publications/{publication}/put-into-effect/")
    for alpha in [a for a, company in assignments_of(plan).items() if company == 1][-3:]:
        office.patch(f"students/{alpha}/", {"company": 2})
    run = solve_run(Run.objects.get(pk=api.post(f"plans/{plan.pk}/repair/", {}, 202)["id"]))
    assert run.result.moves
    amendment = signer.post(f"plans/{run.plans.get().pk}/publish/")["id"]
    signer.post(f"publications/{amendment}/put-into-effect/")


def test_a_repair_does_not_tell_whether_a_move_by_hand_broke_a_rule(api, planner, plan):
    doubts = Doubts(plan)
    white, black, target = next(
        (white, black, target)
        for white, black, own in company_mates(plan)
        for target in {1, 2, 3, 4, 5, 6} - {own}
        if doubts.companies({white: target})
    )
    for alpha in (white, black):
        edit = move_student(acting(planner), plan, alpha, target, reason="A guess")
        assert "moves by hand" in api.post(f"plans/{edit.plan_id}/repair/", {}, 409)["detail"]


def test_a_breach_that_a_corrected_race_makes_holds_up_the_move(admin, approver, plan):
    publication = Api(approver).post(f"plans/{plan.pk}/publish/")["id"]
    for alpha in [a for a, company in assignments_of(plan).items() if company == 1]:
        Api(admin).patch(f"students/{alpha}/", {"race": "White"})
    refusal = Api(approver).post(f"publications/{publication}/put-into-effect/", {}, 409)
    assert [each["message"] for each in refusal["errors"]] == [
        f"As things stand now: {MAY_BE_BROKEN}"
    ]


def test_the_objective_of_a_wish_on_race_is_hidden(api, admin, planner, scenario):
    rules = [SIZES, replace(NONE_IN_3, priority=1)]
    update_scenario(COMMAND, scenario, {"goal": "wishes"}, rules=rules, pins=[Pin(BLACK, 3)])
    run = solve_scenario(acting(admin), scenario)
    shown = api.get(f"runs/{run.pk}/")
    assert Api(admin).get(f"runs/{run.pk}/")["objective"] == 1
    assert shown["verdict"].startswith(("Proven best", "Best found"))
    assert (shown["objective"], shown["bound"], shown["model"]) == (None, None, None)
    assert "Objective and bound" not in words(visitor(planner).get(f"/runs/{run.pk}/"))


def test_a_new_rule_does_not_tell_whether_a_plan_keeps_it(api, planner, scenario, plan):
    def answers(most):
        rule = Rule("count", "race:Black", max=most, companies=(3,))
        update_scenario(acting(planner), scenario, rules=[SIZES, BAND, rule])
        page = words(visitor(planner).get(f"/plans/{plan.pk}/"))
        return api.get(f"plans/{plan.pk}/sign-off/")["objections"], page.count("confidential")

    assert answers(0) == answers(16)
    assert answers(0)[0] == [f"As things stand now: {MAY_BE_BROKEN}"]


def company_mates(plan):
    """A White and a Black student of one new company, where the rule is at its limit."""
    problem, where = snapshot_problem(plan.run), assignments_of(plan)
    white = problem.columns.group("race:White")
    for company in problem.companies:
        members = {a for a, c in where.items() if c == company} - set(COUPLE)
        yield min(members & white), min(members - white), company


def test_previews_and_audits_read_the_same_whoever_is_moved(api, planner, admin, scenario, plan):
    def told(breaches):
        return [each.text for each in breaches if each.redacted]

    revealing = []
    for white, black, own in company_mates(plan):
        for target in {1, 2, 3, 4, 5, 6} - {own}:
            seen, real = (
                [told(preview_move(acting(user), plan, a, target).broken) for a in (white, black)]
                for user in (planner, admin)
            )
            assert seen[0] == seen[1]
            assert seen[0] or not any(real)
            revealing += [(white, black, target)] * (bool(real[0]) != bool(real[1]))

    def after(alpha, target):
        edit = move_student(acting(planner), plan, alpha, target, reason="A guess")
        audit = api.get(f"plans/{edit.plan_id}/audit/")["broken"]
        objections = api.get(f"plans/{edit.plan_id}/sign-off/")["objections"]
        update_scenario(COMMAND, scenario, rules=[SIZES, replace(BAND, min=64.9, max=82.1)])
        assert api.get(f"plans/{edit.plan_id}/sign-off/")["objections"] == objections
        update_scenario(COMMAND, scenario, rules=[SIZES, BAND])
        hidden = [each["text"] for each in audit if each["kind"] == "confidential"]
        uncounted = edit.plan.broken_rules - len(audit)
        return hidden, objections[len(audit) - 1 :], uncounted, edit.confidential

    white, black, target = revealing[0]
    assert after(white, target) == after(black, target)
    assert after(white, target) == ([MAY_BE_BROKEN], [MAY_BE_BROKEN], 0, True)
    assert not Glimpse.objects.exists()


def test_no_real_breach_escapes_doubt(plan):
    draw, problem, where = random.Random(2), snapshot_problem(plan.run), assignments_of(plan)
    doubts, found = Doubts(plan), 0
    for _ in range(200):
        moves = {a: draw.randint(1, 6) for a in draw.sample(sorted(where), draw.randint(1, 5))}
        breaches = find_breaches(problem, where | moves)
        broken = {each.company for each in breaches if each.limit and each.limit.confidential}
        assert broken <= doubts.companies(moves)
        found += bool(broken)
    assert found > 10


def test_the_figures_of_companies_whose_members_were_chosen_are_hidden(api, admin, scenario, plan):
    def shows_race(plan):
        return "White" in str(api.get(f"plans/{plan.pk}/audit/"))

    chosen = [Pin(alpha, 3) for alpha, company in assignments_of(plan).items() if company == 3]
    update_scenario(COMMAND, scenario, pins=chosen)
    assert shows_race(plan)
    assert not shows_race(solve_scenario(acting(admin), scenario).plans.get())


def test_tries_that_touch_a_pair_are_recorded_and_rationed(api, admin, plan):
    one, other = COUPLE
    where, preview = assignments_of(plan), f"plans/{plan.pk}/preview/?alpha={one}"
    mates = [a for a, company in where.items() if company == where[other] and a != other]
    for mate in [mates[0], *mates[:MOST_GLIMPSES]]:
        assert "would break" in str(api.get(f"{preview}&partner={mate}")["broken"])

    assert "tried moving 270001" in str(Api(admin).results(f"students/{one}/history/"))
    assert "glimpse" not in str(api.results("history/"))
    harmless = f"{preview}&partner={other}"
    assert api.get(harmless, 429)["code"] == "too_many_tries"
    api.get(f"plans/{plan.pk}/swaps/?alpha={one}&company={where[other]}", 429)
    api.post(f"plans/{plan.pk}/moves/", {"alpha": one, "partner": other, "reason": "x"}, 429)
    Api(admin).get(harmless)
    Glimpse.objects.update(at=timezone.now() - timedelta(hours=1))
    api.get(harmless)


def test_pinning_two_students_together_tells_nothing_until_a_recorded_run(api, scenario):
    def check(alphas):
        update_scenario(COMMAND, scenario, pins=[Pin(alpha, 3) for alpha in alphas])
        return api.get(f"scenarios/{scenario.pk}/check/")

    assert check((WHITE, BLACK)) == check(COUPLE)
    api.post(f"scenarios/{scenario.pk}/runs/", {}, 202)
    assert all(alpha in Glimpse.objects.get().what for alpha in COUPLE)
    assert "glimpse" not in str(api.results("history/"))
