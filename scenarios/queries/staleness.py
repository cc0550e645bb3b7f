"""Whether the roster or the rules have changed since a run, by comparing digests."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass

import msgspec

from scenarios.models import Publication, Run, Scenario
from scenarios.queries.brigade import Brigade, current_brigade
from scenarios.queries.problems import ScenarioRules, companies_of, scenario_rules
from solver.wording import listing, sentence_case

Fingerprint = dict[str, str]
"""A digest of each part of a scenario's input: students, places, companies, rules, others."""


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
    return {
        scenario.pk: _fingerprint(scenario, stored[scenario.pk], brigade)
        for scenario in scenarios.only(
            "class_year", "weights", "no_return", "companies", "academy_zip"
        )
    }


def _fingerprint(scenario: Scenario, stored: ScenarioRules, brigade: Brigade) -> Fingerprint:
    year = scenario.class_year_id
    companies = [(n, brigade.battalions.get(n)) for n in companies_of(scenario, brigade)]
    weights = {score: float(weight) for score, weight in scenario.weights.items()}
    switches = (scenario.no_return, scenario.academy_zip)
    counted = tuple(rule for rule in stored.rules if rule.brigade)
    return {
        **brigade.keep(("digests", year), lambda: _class_digests(brigade, year)),
        "companies": digest(companies),
        "rules": digest([stored.rules, stored.pins, stored.waivers, weights, *switches]),
        "others": brigade.keep(
            ("digest", year, counted), lambda: digest(brigade.others(year, counted))
        ),
    }


def _class_digests(brigade: Brigade, year: int) -> Fingerprint:
    students = brigade.students(year)
    people = [(s.alpha, s.name, s.values, s.sports) for s in students]
    return {
        "students": digest([people, brigade.pairs(year)]),
        "places": digest([(s.alpha, s.company, s.former_companies) for s in students]),
    }


def digest(value: object) -> str:
    # Without the envelope, whose format number may move while the data stays the same.
    return hashlib.sha256(msgspec.json.encode(value, order="deterministic")).hexdigest()[:32]
