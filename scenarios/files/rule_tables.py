"""One rule, pin or waiver as a table of keys, the same in a rules file and over REST."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import get_args

from scenarios.files import cells
from scenarios.files.alphas import read_alpha
from scenarios.files.errors import ReadError, quoted, suggestion
from scenarios.files.grid import tidy
from scenarios.files.limits import MAX_CATEGORY
from solver.columns import MAX_WHOLE_DIGITS, fold
from solver.problem import Measure, Pin, Rule, Waiver
from solver.validation import MAX_COMPANIES

RULE_KEYS = ("measure", "of", "min", "max", "companies", "brigade", "enabled")
MEASURES: dict[str, Measure] = {measure: measure for measure in get_args(Measure)}


@dataclass(frozen=True)
class RuleEntry:
    """A rule that is not enabled is kept, but not applied."""

    rule: Rule
    enabled: bool = True


def keyed(table: object, keys: Sequence[str], required: Sequence[str] = ()) -> dict[str, object]:
    """The table under its proper keys, whatever their case. A null is a key left out."""
    if not isinstance(table, Mapping):
        raise ReadError("This is not a table of keys.", f"Give keys such as {keys[0]}.")
    found: dict[str, object] = {}
    for key, value in table.items():
        name = fold(str(key))
        if name not in keys:
            raise ReadError(f"The key {quoted(key)} is unknown.", suggestion(str(key), keys))
        if name in found:
            raise ReadError(f"The key {quoted(key)} is given twice.", "Remove one.")
        if value is not None:
            found[name] = value
    for key in required:
        if key not in found:
            raise ReadError(f'The key "{key}" is missing.', "Add it.")
    return found


def number(value: object, key: str) -> float:
    if isinstance(value, int | float | str) and not isinstance(value, bool):
        with suppress(ValueError, OverflowError):
            if abs(found := float(value)) < 10**MAX_WHOLE_DIGITS:
                return int(found) if found.is_integer() else found
    raise ReadError(
        f"{key} is {quoted(value)}, not a finite number of at most {MAX_WHOLE_DIGITS} digits.",
        "Write a number such as 3 or 87.5.",
    )


def boolean(value: object, key: str) -> bool:
    word = str(value).strip().casefold()
    if word not in cells.YES | cells.NO or not word:
        raise ReadError(f"{key} is {quoted(value)}.", "Write true or false.")
    return word in cells.YES


def company(value: object, key: str) -> int:
    if found := cells.company(str(value).strip()):
        return found
    raise ReadError(f"{key} has no company number.", "Write a number from 1.")


def company_list(value: object, key: str) -> tuple[int, ...]:
    if not isinstance(value, list | tuple) or not 0 < len(value) <= MAX_COMPANIES:
        cause = f"{key} must be a list of 1 to {MAX_COMPANIES:,} companies."
        raise ReadError(cause, "Write it as in [2, 7, 11], or leave it out.")
    return tuple(sorted({company(each, key) for each in value}))


def words(value: object, key: str) -> str:
    if not isinstance(value, str) or not tidy(value):
        raise ReadError(f"{key} is {quoted(value)}, not a name.", "Write one in quotation marks.")
    return cells.text(tidy(value), 2 * MAX_CATEGORY)


def _alpha(value: object, key: str) -> str:
    return read_alpha(str(value) if type(value) is int else words(value, key))


def group(of: str) -> str:
    """`of` as the roster reader spells it: "Gender: male" is `Gender:M`."""
    column, colon, value = (part.strip() for part in of.partition(":"))
    if fold(column) == "gender":
        value = cells.GENDERS.get(value.casefold(), value)
    return column + colon + cells.plain_quotes(value)


def parse_rule(table: object) -> RuleEntry:
    keys = keyed(table, RULE_KEYS, required=("measure", "of"))
    measure = words(keys["measure"], "measure")
    if fold(measure) not in MEASURES:
        raise ReadError(f"The measure {quoted(measure)} is unknown.", suggestion(measure, MEASURES))
    low, high = (number(keys[key], key) if key in keys else None for key in ("min", "max"))
    if low is None and high is None:
        raise ReadError("There is no limit.", "Give min, max or both.")
    if low is not None and high is not None and low > high:
        raise ReadError(f"The minimum {low:g} is above the maximum {high:g}.", "Swap them.")
    rule = Rule(
        MEASURES[fold(measure)],
        group(words(keys["of"], "of")),
        low,
        high,
        company_list(keys["companies"], "companies") if "companies" in keys else None,
        boolean(keys.get("brigade", False), "brigade"),
    )
    return RuleEntry(rule, boolean(keys.get("enabled", True), "enabled"))


def parse_pin(table: object) -> Pin:
    keys = keyed(table, ("alpha", "company", "not_in"), required=("alpha",))
    pin = Pin(
        _alpha(keys["alpha"], "alpha"),
        company(keys["company"], "company") if "company" in keys else None,
        company_list(keys["not_in"], "not_in") if keys.get("not_in", []) != [] else (),
    )
    if pin.company is None and not pin.not_in:
        raise ReadError("The pin names no company.", "Give company or not_in.")
    return pin


def parse_waiver(table: object) -> Waiver:
    keys = keyed(table, ("alpha", "partner"), required=("alpha",))
    partner = _alpha(keys["partner"], "partner") if "partner" in keys else None
    return Waiver(_alpha(keys["alpha"], "alpha"), partner)


def parse_weights(table: object) -> dict[str, float]:
    if not isinstance(table, Mapping):
        raise ReadError("This is not a table of scores.", "Write lines such as aom = 0.5.")
    weights = {words(score, "A score"): number(w, quoted(score)) for score, w in table.items()}
    if len(set(map(fold, weights))) < len(table):
        raise ReadError("A score is weighted twice.", "Remove one.")
    if negative := [score for score, weight in weights.items() if weight < 0]:
        raise ReadError(f"The weight of {quoted(negative[0])} is negative.", "Make it 0 or more.")
    return weights


def rule_table(entry: RuleEntry) -> dict[str, object]:
    rule = entry.rule
    return _given(
        measure=rule.measure,
        of=rule.of,
        min=None if rule.min is None else number(rule.min, "min"),
        max=None if rule.max is None else number(rule.max, "max"),
        companies=None if rule.companies is None else list(rule.companies),
        brigade=rule.brigade or None,
        enabled=None if entry.enabled else False,
    )


def pin_table(pin: Pin) -> dict[str, object]:
    return _given(alpha=pin.alpha, company=pin.company, not_in=list(pin.not_in) or None)


def waiver_table(waiver: Waiver) -> dict[str, object]:
    return _given(alpha=waiver.alpha, partner=waiver.partner)


def _given(**keys: object) -> dict[str, object]:
    return {key: value for key, value in keys.items() if value is not None}
