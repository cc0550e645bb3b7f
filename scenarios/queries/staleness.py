"""Whether the roster or the rules have changed since a run, by comparing digests."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cache

from scenarios.models import Change, Run, Scenario
from scenarios.queries.brigade import Brigade, current_brigade
from scenarios.queries.fingerprints import Fingerprint, class_digests, others_digest, rule_digests
from scenarios.queries.identities import register, with_alphas
from scenarios.queries.problems import scenario_rules, stored_problem
from scenarios.queries.rounds import Rounds
from solver import Problem
from solver.wording import listing, sentence_case


@dataclass(frozen=True)
class Staleness:
    """True when anything has changed. `others` are the other classes, as far as they matter."""

    roster: bool = False
    rules: bool = False
    others: bool = False

    def __bool__(self) -> bool:
        return self.roster or self.rules or self.others

    @property
    def text(self) -> str:
        parts = {"the roster": self.roster, "the rules": self.rules, "another class": self.others}
        changed = listing(name for name, flag in parts.items() if flag)
        verb = "have" if self.rules or (self.roster and self.others) else "has"
        return sentence_case(f"{changed} {verb} changed since this run.") if self else ""


def staleness_of(run: Run) -> Staleness:
    return staleness_by_run([run])[run.pk]


def staleness_by_run(runs: Iterable[Run]) -> dict[int, Staleness]:
    """By run id. A corrected alpha is no change, and nor is a move that the run's plan asks for."""
    runs, brigade = list(runs), current_brigade()
    inputs = _inputs({run.scenario_id for run in runs}, brigade)
    now = {pk: _fingerprint(*each, brigade) for pk, each in inputs.items()}
    found, rounds_of = {}, cache(Rounds)
    for run in runs:
        changed = _changed(run, now[run.scenario_id])
        if changed & {"students", "places"}:
            changed = _really_changed(run, changed, *inputs[run.scenario_id], rounds_of, brigade)
        roster = bool(changed - {"rules", "others"})
        found[run.pk] = Staleness(roster, "rules" in changed, "others" in changed)
    return found


def fingerprint(scenario: Scenario) -> Fingerprint:
    brigade = current_brigade()
    return _fingerprint(*_inputs({scenario.pk}, brigade)[scenario.pk], brigade)


def _inputs(scenario_ids: set[int], brigade: Brigade) -> dict[int, tuple[Scenario, Problem]]:
    stored, scenarios = scenario_rules(scenario_ids), Scenario.objects.filter(pk__in=scenario_ids)
    return {each.pk: (each, stored_problem(each, stored[each.pk], brigade)) for each in scenarios}


def _fingerprint(scenario: Scenario, problem: Problem, brigade: Brigade) -> Fingerprint:
    year, counted = scenario.class_year_id, tuple(rule for rule in problem.rules if rule.brigade)
    return {
        **brigade.keep(("digests", year), lambda: class_digests(problem)),
        **rule_digests(problem, scenario.academy_zip, scenario.earlier_mates),
        "others": brigade.keep(("digest", year, counted), lambda: others_digest(problem)),
    }


def _changed(run: Run, now: Fingerprint) -> set[str]:
    return {part for part, digest in now.items() if run.fingerprint.get(part) != digest}


def _really_changed(
    run: Run,
    changed: set[str],
    scenario: Scenario,
    problem: Problem,
    rounds_of: Callable[[int], Rounds],
    brigade: Brigade,
) -> set[str]:
    """The digests go by alpha and by company, so they overstate."""
    year, corrected = scenario.class_year_id, brigade.keep("corrected", _last_alpha_corrected)
    if corrected and corrected > run.created_at and (alphas := register().corrections(run)):
        former = {new: old for old, new in alphas.items()}
        problem = with_alphas(problem, former)
        people = brigade.keep(("digests", year, *former.items()), lambda: class_digests(problem))
        now = people | rule_digests(problem, scenario.academy_zip, scenario.earlier_mates)
        changed = changed - now.keys() | _changed(run, now)
    if "places" in changed and "students" not in changed:
        rounds = rounds_of(year)
        asked = rounds.published_since(run)
        if asked and not brigade.keep(("moved", run.key), lambda: rounds.moved_otherwise(run)):
            return changed - {"places"}
    return changed


def _last_alpha_corrected() -> datetime | None:
    changes = Change.objects.filter(kind="student", action="changed", after__has_key="alpha")
    return changes.values_list("event__at", flat=True).last()
