"""What a repair starts from, and which moves by hand it must keep."""

from dataclasses import dataclass, replace

from scenarios.models import Plan, Publication, Scenario
from scenarios.queries.identities import assignments_today, register, starts_of
from scenarios.queries.problems import scenario_problem
from scenarios.queries.rounds import Rounds
from scenarios.queries.snapshots import full_audit, snapshot_problem
from solver import Pin, Problem, Waiver
from solver.evaluator.rules import Breach, broken_placements

KeptMoves = dict[str, bool]
"""By alpha, whether the move was made in the knowledge that it breaks a rule about that student."""


@dataclass(frozen=True)
class RepairStart:
    problem: Problem
    kept_moves: KeptMoves


def repair_start(scenario: Scenario, plan: Plan, keep_moves: bool = True) -> RepairStart:
    rounds = Rounds(scenario.class_year_id)
    problem = rounds.before_round(scenario_problem(scenario), plan.run)
    planned, moves = assignments_today(plan), moves_by_hand(plan)
    start = dict(planned)
    if effect := rounds.in_effect(plan.run_id):
        start = _start_after(effect, plan, problem.alphas)
        moves = {a: against for a, against in moves.items() if start.get(a) == planned[a]}
        placed, people = assignments_today(effect.plan), register().by_alpha
        for alpha in problem.alphas & start.keys():
            if start[alpha] == people[alpha].place.company != placed.get(alpha):
                moves.setdefault(alpha, False)
    may_stay = not snapshot_problem(plan.run).must_leave(plan.run.options.goal)
    problem = replace(problem, from_plan=start, may_stay=may_stay)
    return _keeping(problem, start, moves if keep_moves else {})


def moves_by_hand(plan: Plan) -> KeptMoves:
    """By today's alpha: the plan's own, and those that the repair which made it kept."""
    against = {alpha for breach in full_audit(plan).breaches for alpha in breach.alphas}
    moves = plan.run.kept_moves | {alpha: alpha in against for alpha in plan.overrides}
    alphas = register().corrections(plan.run)
    return {alphas.get(alpha, alpha): value for alpha, value in moves.items()}


def _start_after(effect: Publication, plan: Plan, alphas: frozenset[str]) -> dict[str, int]:
    """Where students are, except for what the plan asks that is not in effect yet."""
    planned, people = assignments_today(plan), register().by_alpha
    in_effect = (p for p in plan.ancestry() if p.publications.exclude(effective_at=None).exists())
    done = assignments_today(base) if (base := next(in_effect, None)) else {}
    expected: dict[str, int | None] = dict(assignments_today(effect.plan))
    if effect.effective_at and effect.effective_at < plan.run.created_at:
        starts, known = starts_of(plan.run), register().people_of(plan.run)
        expected = {person.alpha: starts[alpha][1].company for alpha, person in known.items()}
    start = dict(planned)
    for alpha in alphas:
        today = people[alpha].place.company
        pending = planned.get(alpha) != done.get(alpha) and today == expected.get(alpha, today)
        if today is not None and not (pending and alpha in planned):
            start[alpha] = today
    return start


def _keeping(problem: Problem, start: dict[str, int], moves: KeptMoves) -> RepairStart:
    """Pin the moves. One that is against a rule sets it aside; any other gives way to it."""
    kept = {
        alpha: against
        for alpha, against in moves.items()
        if alpha in problem.alphas and start.get(alpha) in problem.companies
    }
    for breach in _breaches_among(problem, start, kept):
        if not all(moves.get(alpha, True) for alpha in breach.alphas):
            kept = {a: against for a, against in kept.items() if against or a not in breach.alphas}
    breaches = _breaches_among(problem, start, kept)
    waivers = [Waiver(*each.alphas) for each in breaches if each.kind in ("pair", "battalion")]
    pins = [pin for pin in problem.pins if pin.alpha not in kept]
    pins += [Pin(alpha, start[alpha]) for alpha in sorted(kept)]
    pinned = replace(problem, pins=tuple(pins), waivers=(*problem.waivers, *waivers))
    return RepairStart(pinned, kept)


def _breaches_among(problem: Problem, start: dict[str, int], kept: KeptMoves) -> list[Breach]:
    """What these students break whatever the rest of the class does."""
    few = replace(
        problem,
        students=tuple(student for student in problem.students if student.alpha in kept),
        pins=tuple(pin for pin in problem.pins if pin.alpha in kept),
    )
    return broken_placements(few, {alpha: start[alpha] for alpha in kept}, "repair")


def moves_not_pinned(scenario: Scenario) -> dict[str, int]:
    """The moves by hand, in the latest plan or the published one, that a new run would forget.

    Those in effect do not count: a new run is then a new round, in which everyone moves.
    """
    plans = Plan.objects.filter(run__scenario=scenario).select_related("run")
    published = plans.filter(publications__isnull=False, publications__superseded_at=None)
    moves: dict[str, int] = {}
    for plan in (*published, *plans[:1]):
        edited = plan.overrides or plan.run.kept_moves
        if edited and not Rounds(scenario.class_year_id).in_effect(plan.run_id):
            planned = assignments_today(plan)
            moves |= {alpha: planned[alpha] for alpha in moves_by_hand(plan)}
    if not moves:
        return {}
    now = scenario_problem(scenario)
    return {
        alpha: company
        for alpha, company in sorted(moves.items())
        if alpha in now.alphas and company in now.companies and alpha not in now.pinned
    }
