"""A scenario's rules and pins: suggestions, single pins, and the fixes that a run offers."""

from collections.abc import Sequence
from dataclasses import asdict

import solver
from scenarios.access import Actor, Permission
from scenarios.files.rule_tables import RuleEntry
from scenarios.models import Pin, Run, Scenario, Waiver
from scenarios.operations import rule_sync
from scenarios.operations.checks import fresh
from scenarios.operations.errors import ConflictError, Invalid
from scenarios.operations.scenarios import editing, suggested_rules, update_scenario
from scenarios.queries.inference.runs import result_as_shown
from scenarios.queries.staleness import staleness_of
from solver.result import Fix
from solver.wording import listing


def apply_suggested_rules(
    actor: Actor, scenario: Scenario, tightness: str = "normal", *, version: int | None = None
) -> Scenario:
    """Put loose, normal or tight suggestions in place of the scenario's rules."""
    with editing(actor, scenario, version, f"Started from the {tightness} suggestions") as now:
        rule_sync.store_rules(now, suggested_rules(now, tightness))
    return fresh(scenario)


def add_pins(
    actor: Actor,
    scenario: Scenario,
    pins: Sequence[solver.Pin],
    *,
    version: int | None = None,
    reason: str = "",
) -> Scenario:
    """Each takes the place of any pin that its student already has."""
    alphas = {pin.alpha for pin in pins}
    with editing(actor, scenario, version, f"Pinned {listing(sorted(alphas))}", reason) as now:
        kept = [pin for pin in rule_sync.stored_pins(now) if pin.alpha not in alphas]
        rule_sync.store_pins(now, [*pins, *kept])
    return fresh(scenario)


def remove_pin(actor: Actor, pin: Pin, *, version: int | None = None, reason: str = "") -> Scenario:
    with editing(actor, pin.scenario, version, "", reason):
        Pin.objects.filter(pk=pin.pk).delete()
    return fresh(pin.scenario)


def replace_waivers(
    actor: Actor,
    scenario: Scenario,
    waivers: Sequence[solver.Waiver],
    *,
    version: int | None = None,
) -> Scenario:
    """Whoever may not see pairs can neither give waivers of pairs nor remove those stored."""
    if any(waiver.partner is not None for waiver in waivers):
        actor.require(Permission.CONFIDENTIAL)
    with editing(actor, scenario, version, "") as now:
        unseen = [] if actor.can(Permission.CONFIDENTIAL) else rule_sync.stored_waivers(now)
        rule_sync.store_waivers(now, [*waivers, *(waiver for waiver in unseen if waiver.partner)])
    return fresh(scenario)


def remove_waiver(actor: Actor, waiver: Waiver, *, version: int | None = None) -> Scenario:
    if waiver.partner_id is not None:
        actor.require(Permission.CONFIDENTIAL)
    with editing(actor, waiver.scenario, version, ""):
        Waiver.objects.filter(pk=waiver.pk).delete()
    return fresh(waiver.scenario)


def apply_fix(actor: Actor, run: Run, index: int = 0) -> Scenario:
    """Loosen the run's scenario as the fix at `index` of its result says."""
    with editing(actor, run.scenario, None, "") as scenario:
        result = run.result
        if result and not actor.can(Permission.CONFIDENTIAL):
            result = result_as_shown(run, result)
        fixes = result.fixes if result else ()
        if not 0 <= index < len(fixes):
            raise Invalid("This run offers no such fix.", field="fix")
        if staleness_of(run).rules:
            raise ConflictError(
                "The rules have changed since this run. Solve again for a fresh fix."
            )
        fix = fixes[index]
        with actor.recording(*_fix_entry(actor, run, fix)):
            pins = [pin for pin in rule_sync.stored_pins(scenario) if pin not in fix.dropped_pins]
            if fix.goal:
                values = {"goal": fix.goal, "wishes": list(map(asdict, fix.wishes))}
                scenario = update_scenario(actor, scenario, values)
            rule_sync.store_rules(scenario, _loosened(scenario, fix))
            rule_sync.store_pins(scenario, [*pins, *fix.added_pins])
            rule_sync.store_waivers(scenario, [*rule_sync.stored_waivers(scenario), *fix.waivers])
    return fresh(scenario)


def _fix_entry(actor: Actor, run: Run, fix: Fix) -> tuple[str, str]:
    """The summary and the reason for history.

    Pins and battalion ties are open to all readers. A fix to them must not say that it solves a
    confidential clash, or it would tell who is in that clash.
    """
    if fix.redacted and not actor.can(Permission.CONFIDENTIAL):
        raise ConflictError(
            "This fix is confidential. Choose another, or ask someone with the confidential "
            "permission to apply it."
        )
    in_the_open = fix.dropped_pins or fix.added_pins or any(not w.partner for w in fix.waivers)
    if not (fix.redacted and in_the_open):
        return f"Applied a fix from run {run.pk}", fix.shown(confidential=False)
    return f"Changed scenario {run.scenario}", ""


def _loosened(scenario: Scenario, fix: Fix) -> list[RuleEntry]:
    """A rule that the fix removes is switched off, so that it can be switched on again."""
    entries = [each.entry for each in scenario.tolerances.all()]
    places = [place for place, each in enumerate(entries) if each.enabled]
    for change in fix.rules:
        if change.index is not None:
            place = places[change.index]
            entries[place] = RuleEntry(change.rule or entries[place].rule, bool(change.rule))
        elif change.rule:
            entries.append(RuleEntry(change.rule))
    return entries
