"""Reads and writes the rules file, which is TOML."""

import tomllib
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import tomli_w

from scenarios.files import cells
from scenarios.files import rule_tables as tables
from scenarios.files.decoding import decode
from scenarios.files.errors import FileError, FileFault, ReadError, quoted
from scenarios.files.homes import ACADEMY_ZIP
from scenarios.files.limits import MAX_RULES_BYTES
from scenarios.files.rule_tables import RuleEntry
from scenarios.files.rules_file import RulesFile
from solver.validation import MAX_COMPANIES, MAX_RULES

__all__ = ["RuleEntry", "RulesFile", "read_rules", "write_rules"]

FORMAT = 1
T = TypeVar("T")


def read_rules(data: bytes, name: str) -> RulesFile:
    try:
        document = _document(data)
    except ReadError as error:
        raise FileError([error.at(name)]) from None
    faults: list[FileFault] = []

    def attempt(place: str, parse: Callable[[Any], T], value: object) -> list[T]:
        try:
            return [parse(value)]
        except ReadError as error:
            faults.append(FileFault(name, None, "", f"{place}: {error.cause}", error.remedy))
            return []

    found: dict[str, Any] = {}
    for key, parse in SETTINGS.items():
        if key in document:
            found.update((key, value) for value in attempt(key, parse, document[key]))
    for key, (attribute, parse) in LISTS.items():
        listed = document.get(key, [])
        found[attribute] = tuple(
            parsed
            for place, table in enumerate(listed if isinstance(listed, list) else [listed], 1)
            for parsed in attempt(f"{key.title()} {place}", parse, table)
        )
    if faults:
        raise FileError(faults)
    return RulesFile(**found, file=name)


def _document(data: bytes) -> dict[str, object]:
    if len(data) > MAX_RULES_BYTES:
        cause = f"The file is larger than the limit of {MAX_RULES_BYTES >> 20} MB."
        raise ReadError(cause, "Check that it is the rules file.")
    text, _ = decode(data)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        remedy = 'Put text in straight quotation marks ("), and write decimals with a point.'
        raise ReadError(f"This is not valid TOML: {error}.", remedy) from None
    # Before the keys are judged: a newer format may have new ones.
    if (version := tables.number(document.get("format", FORMAT), "format")) != FORMAT:
        cause = f"The file is in format {version:g}, and this BRP reads format {FORMAT}."
        raise ReadError(cause, "If a newer BRP wrote it, upgrade to open it.")
    document = tables.keyed(document, ("format", *SETTINGS, *LISTS))
    if isinstance(rules := document.get("rule"), list) and len(rules) > MAX_RULES:
        raise ReadError(f"There are more than {MAX_RULES} rules.", "Use column:* for similar ones.")
    return document


def _count(value: object) -> int:
    count = tables.number(value, "The value")
    if count not in range(1, MAX_COMPANIES + 1):
        raise ReadError(
            f"{count:g} will not do.", f"Use a whole number from 1 to {MAX_COMPANIES:,}."
        )
    return int(count)


def _companies(value: object) -> tuple[int, ...]:
    if isinstance(value, list):
        return tables.company_list(value, "It")
    return tuple(range(1, _count(value) + 1))


def _battalions(table: object) -> dict[int, int]:
    if not isinstance(table, Mapping):
        raise ReadError(
            "This is not a table.", "Under [battalions], write lines like 1 = [1, 2, 3]."
        )
    battalions: dict[int, int] = {}
    for battalion, companies in table.items():
        for company in tables.company_list(companies, f"Battalion {quoted(battalion)}"):
            if company in battalions:
                raise ReadError(f"Company {company} is in two battalions.", "List it once.")
            battalions[company] = _count(battalion)
    return battalions


SETTINGS: dict[str, Callable[[Any], object]] = {
    "companies": _companies,
    "companies_per_battalion": _count,
    "battalions": _battalions,
    "weights": tables.parse_weights,
    "no_return": lambda value: tables.boolean(value, "The value"),
    "academy_zip": lambda value: cells.zip_code(str(value).strip()),
}
LISTS: dict[str, tuple[str, Callable[[Any], object]]] = {
    "rule": ("entries", tables.parse_rule),
    "pin": ("pins", tables.parse_pin),
    "waiver": ("waivers", tables.parse_waiver),
}


def write_rules(rules: RulesFile) -> str:
    battalions: dict[str, list[int]] = {}
    for company, battalion in sorted(rules.battalions.items()):
        battalions.setdefault(str(battalion), []).append(company)
    blocks = [
        _block("", _settings(rules)),
        *([_block("[battalions]\n", battalions)] if battalions else []),
        *([] if rules.weights is None else [_block("[weights]\n", rules.weights)]),
        *(_block("[[rule]]\n", tables.rule_table(entry)) for entry in rules.entries),
        *(_block("[[pin]]\n", tables.pin_table(pin)) for pin in rules.pins),
        *(_block("[[waiver]]\n", tables.waiver_table(waiver)) for waiver in rules.waivers),
    ]
    return "\n".join(blocks)


def _settings(rules: RulesFile) -> dict[str, object]:
    settings: dict[str, object] = {"format": FORMAT}
    if rules.companies:
        companies = sorted(rules.companies)
        settings["companies"] = len(companies) if companies[-1] == len(companies) else companies
    if not rules.battalions:
        settings["companies_per_battalion"] = rules.companies_per_battalion
    if rules.no_return:
        settings["no_return"] = True
    if rules.academy_zip != ACADEMY_ZIP:
        settings["academy_zip"] = rules.academy_zip
    return settings


def _block(heading: str, table: Mapping[str, object]) -> str:
    """Left to itself, tomli_w would inline short rules and give each company a line."""
    return heading + "".join(
        f"{key} = {value}\n" if isinstance(value, list) else tomli_w.dumps({key: value})
        for key, value in table.items()
    )
