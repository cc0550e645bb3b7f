"""A class's whole life, from import to effect, told with either of two sets of secrets.

Whatever is public happens alike in both tellings, so any difference that a user sees is a leak.
"""

from dataclasses import dataclass, replace

import solver
from scenarios.access import Actor
from scenarios.models import Channel, Event, Pair, Plan, RosterImport, Run, Sport, Student, Worker
from scenarios.operations.edits import move_student
from scenarios.operations.lifecycle import claim_run, finish_run
from scenarios.operations.publishing import publish_plan, put_into_effect
from scenarios.operations.records import save_record
from scenarios.operations.rules import apply_fix, replace_waivers
from scenarios.operations.runs import start_repair, start_run
from scenarios.operations.scenarios import create_scenario
from scenarios.queries.snapshots import snapshot_problem, solver_assignments
from solver import Pin, Rule, Waiver
from tests.portal import RARE_RACE, SMALL_RULES, YEAR, import_text, small_roster


@dataclass(frozen=True)
class Secrets:
    couple: tuple[str, str]
    late_couple: tuple[str, str]
    of_rare_race: str

    @property
    def reason(self):
        return f"{' dates '.join(self.couple)}, and {self.of_rare_race} is {RARE_RACE}"


ONE_TELLING = Secrets(("270001", "270006"), ("270001", "270002"), "270001")
ANOTHER_TELLING = Secrets(("270002", "270009"), ("270006", "270009"), "270004")
SEATS = {"270001": 4, "270009": 4, "270002": 5, "270006": 5}
"""Both couples are apart, and swapping 270001 with 270002 brings both together."""
RULES = (Rule("count", "students", 4, 4), *SMALL_RULES[1:], Rule("count", "race:*", max=4))


def tell(secrets, admin):
    """Returns the keys of what it made, by the names that the table of routes uses."""
    actor = Actor(admin, Channel.PAGE)
    _import_and_correct(actor, secrets)
    scenario = create_scenario(actor, _values("Spring shuffle"), rules=RULES)
    replace_waivers(actor, scenario, [Waiver("270024")])
    solved = _solve(start_run(actor, scenario), SEATS, pairs=(), rules=RULES[:-1]).plans.get()
    superseded = publish_plan(actor, solved)
    clash = _clash(actor, secrets)

    edit = move_student(actor, solved, "270001", partner="270002", reason=secrets.reason)
    publish_plan(actor, edit.plan, override=True, reason=secrets.reason)
    others = {a: c for a, c in solver_assignments(solved.run).items() if a not in edit.moves}
    repaired = _solve(start_repair(actor, edit.plan, keep_moves=False), others).plans.get()
    final = put_into_effect(actor, publish_plan(actor, repaired))
    late = _add_pair(actor, secrets.late_couple, secrets.reason)

    students = Student.objects.filter(alpha__in=ONE_TELLING.couple)
    entries = Event.objects.filter(confidential=True).order_by("pk")
    return {
        "year": [YEAR],
        "alpha": [student.alpha for student in students],
        "student": [student.pk for student in students],
        "pair": [late.pk],
        "sport": [Sport.objects.get().pk],
        "scenario": [scenario.pk, clash.scenario_id],
        "pin": [clash.scenario.pins.first().pk],
        "waiver": [scenario.waivers.get().pk],
        "user": [admin.pk],
        "entry": list(entries.values_list("pk", flat=True)),
        "run": list(Run.objects.values_list("pk", flat=True)),
        "plan": [edit.plan_id, solved.pk, repaired.pk],
        "final": [repaired.pk],
        "plans": [",".join(str(plan.pk) for plan in Plan.objects.all())],
        "current": [final.pk],
        "roster_import": [RosterImport.objects.earliest("pk").pk],
        "edit": [edit.pk],
        "publication": [final.pk, final.pk - 1, superseded.pk],
        "worker": [Worker.objects.create(name="test").pk],
    }


def _values(name):
    return {"name": name, "class_year": YEAR, "goal": "pairs"}


def _import_and_correct(actor, secrets):
    lines = small_roster().replace(RARE_RACE, "Black").splitlines()
    rare = [x.replace("Black", RARE_RACE) if secrets.of_rare_race in x else x for x in lines]
    import_text(actor, "\n".join(rare), f"alpha_1,alpha_2\n{','.join(secrets.couple)}")
    student, pair = Student.objects.get(alpha=secrets.of_rare_race), Pair.objects.get()
    for race, kind in (("Black", "together"), (RARE_RACE, "apart")):
        save_record(actor, student, {"race": race}, reason=secrets.reason)
        save_record(actor, pair, {"kind": kind}, reason=secrets.reason)


def _add_pair(actor, alphas, reason):
    first, second = Student.objects.filter(alpha__in=alphas)
    return save_record(actor, Pair(), {"student_1": first, "student_2": second}, reason=reason)


def _clash(actor, secrets):
    """Both couples are pinned to one company, and the fix that waives the pair is taken."""
    pins = [Pin(alpha, 5) for alpha in SEATS]
    scenario = create_scenario(actor, _values("Clash"), rules=RULES[:1], pins=pins)
    run = _solve(start_run(actor, scenario), {})
    assert set(secrets.couple) <= set(run.result.conflicts[0].alphas)
    apply_fix(actor, run, next(n for n, fix in enumerate(run.result.fixes) if fix.waivers))
    return run


def _solve(run, seats, **changes):
    """The real solver, steered to `seats` so that both tellings get the same plan."""
    problem = replace(snapshot_problem(run), **changes)
    problem = replace(problem, pins=(*problem.pins, *(Pin(*seat) for seat in seats.items())))
    result = solver.solve(problem, run.options)
    finish_run(claim_run("test"), replace(result, seconds=1.0, model=None))
    return Run.objects.get(pk=run.pk)
