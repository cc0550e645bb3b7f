"""Whether the roster or the rules have changed since a run, by comparing digests."""

from collections.abc import Iterable
from dataclasses import dataclass

from scenarios.models import Publication, Run, Scenario
from scenarios.queries.brigade import Brigade, current_brigade
from scenarios.queries.fingerprints import Fingerprint, class_digests, others_digest, rule_digests
from scenarios.queries.problems import ScenarioRules, scenario_rules, stored_problem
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
    """By run id, in the same few queries for any number of runs."""
    runs = list(runs)
    now = fingerprints({run.scenario_id for run in runs})
    in_effect = Publication.objects.exclude(effective_at=None)
    effects = set(in_effect.values_list("plan__run", "effect_fingerprint"))
    found = {}
    for run in runs:
        current = now[run.scenario_id]
        changed = {part for part, digest in current.items() if run.fingerprint.get(part) != digest}
        if (run.pk, current["places"]) in effects:
            changed.discard("places")
        roster = bool(changed - {"rules", "others"})
        found[run.pk] = Staleness(roster, "rules" in changed, "others" in changed)
    return found


def fingerprints(scenario_ids: set[int]) -> dict[int, Fingerprint]:
    brigade, stored = current_brigade(), scenario_rules(scenario_ids)
    scenarios = Scenario.objects.filter(pk__in=scenario_ids)
    return {each.pk: _fingerprint(each, stored[each.pk], brigade) for each in scenarios}


def _fingerprint(scenario: Scenario, stored: ScenarioRules, brigade: Brigade) -> Fingerprint:
    problem, year = stored_problem(scenario, stored, brigade), scenario.class_year_id
    counted = tuple(rule for rule in problem.rules if rule.brigade)
    return {
        **brigade.keep(("digests", year), lambda: class_digests(problem)),
        **rule_digests(problem, scenario.academy_zip),
        "others": brigade.keep(("digest", year, counted), lambda: others_digest(problem)),
    }
