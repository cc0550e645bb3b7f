"""Reads and writes the rules file, which is TOML."""

import json
import tomllib
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import tomli_w

from scenarios.files import cells
from scenarios.files import rule_tables as tables
from scenarios.files.companies import NO_NAME, CompanyDirectory, name_key
from scenarios.files.decoding import decode
from scenarios.files.errors import FileError, FileFault, ReadError, quoted
from scenarios.files.homes import ACADEMY_ZIP
from scenarios.files.limits import MAX_CATEGORY, MAX_RULES_BYTES
from scenarios.files.rule_tables import RuleEntry
from scenarios.files.rules_file import SWITCHES, RulesFile
from scenarios.files.table_values import boolean, company_list, keyed, number
from solver.validation import MAX_COMPANIES, MAX_RULES
from solver.wording import Names, natural_key, sentence_case

__all__ = ["RuleEntry", "RulesFile", "outline_rules", "read_rules", "write_rules"]

FORMAT = 1
T = TypeVar("T")


def read_rules(data: bytes, name: str, directory: CompanyDirectory | None = None) -> RulesFile:
    """Companies may go by the names in `directory`, to which the file's own list is added."""
    directory = directory or CompanyDirectory()
    try:
        document = _document(data)
    except ReadError as error:
        raise FileError([error.at(name)]) from None
    faults: list[FileFault] = []

    def attempt(place: str, parse: Callable[[Any, CompanyDirectory], T], value: object) -> list[T]:
        try:
            return [parse(value, directory)]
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
    found["battalions"], battalion_names = found.get("battalions", ({}, {}))
    return RulesFile(**found, names=Names(directory.names.of_companies, battalion_names), file=name)


def outline_rules(data: bytes, name: str, directory: CompanyDirectory) -> RulesFile:
    """The file before its roster is read, which is all that can say what its companies are.

    Only the companies that the file itself lists go into `directory`.
    """
    outline = read_rules(data, name, _AnyCompany())
    if isinstance(listed := _document(data).get("companies"), list):
        directory.admit(map(str, listed))
    return outline


class _AnyCompany(CompanyDirectory):
    def find(self, text: str) -> int | None:
        self.admit([text])
        return super().find(text)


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
    if (version := number(document.get("format", FORMAT), "format")) != FORMAT:
        cause = f"The file is in format {version:g}, and this BRP reads format {FORMAT}."
        raise ReadError(cause, "If a newer BRP wrote it, upgrade to open it.")
    document = keyed(document, ("format", *SETTINGS, *LISTS))
    if isinstance(rules := document.get("rule"), list) and len(rules) > MAX_RULES:
        raise ReadError(f"There are more than {MAX_RULES} rules.", "Use column:* for similar ones.")
    return document


def _count(value: object) -> int:
    count = number(value, "The value")
    if count not in range(1, MAX_COMPANIES + 1):
        raise ReadError(
            f"{count:g} will not do.", f"Use a whole number from 1 to {MAX_COMPANIES:,}."
        )
    return int(count)


def _companies(value: object, directory: CompanyDirectory) -> tuple[int, ...]:
    if isinstance(value, list):
        directory.admit(map(str, value))
        return company_list(value, "It", directory)
    return tuple(range(1, _count(value) + 1))


def _battalions(
    table: object, directory: CompanyDirectory
) -> tuple[dict[int, int], dict[int, str]]:
    """Each company's battalion, and the battalions' names."""
    if not isinstance(table, Mapping):
        raise ReadError(
            "This is not a table.", "Under [battalions], write lines like 1 = [1, 2, 3]."
        )
    numbers = {key: _count(key) for key in table if NO_NAME.fullmatch(key)}
    named = sorted(table.keys() - numbers, key=natural_key)
    if len(set(map(name_key, named))) < len(named):
        raise ReadError("A battalion is listed twice.", "Put its companies on one line.")
    numbers |= {key: n for n, key in enumerate(named, max(numbers.values(), default=0) + 1)}
    battalions: dict[int, int] = {}
    for key, companies in table.items():
        for company in company_list(companies, f"Battalion {quoted(key)}", directory):
            if company in battalions:
                cause = f"{directory.names.company(company)} is in two battalions."
                raise ReadError(sentence_case(cause), "List it once.")
            battalions[company] = numbers[key]
    return battalions, {numbers[key]: cells.text(key, MAX_CATEGORY) for key in named}


SETTINGS: dict[str, Callable[[Any, CompanyDirectory], object]] = {
    "companies": _companies,
    "companies_per_battalion": lambda value, _: _count(value),
    "battalions": _battalions,
    "weights": lambda value, _: tables.parse_weights(value),
    **dict.fromkeys(SWITCHES, lambda value, _: boolean(value, "The value")),
    "blind": lambda value, _: tables.parse_columns(value),
    "academy_zip": lambda value, _: cells.zip_code(str(value).strip()),
}
LISTS: dict[str, tuple[str, Callable[[Any, CompanyDirectory], object]]] = {
    "wish": ("wishes", tables.parse_wish),
    "rule": ("entries", tables.parse_rule),
    "pin": ("pins", tables.parse_pin),
    "waiver": ("waivers", tables.parse_waiver),
}


def write_rules(rules: RulesFile) -> str:
    names, members = rules.names, defaultdict(list)
    for company, battalion in sorted(rules.battalions.items()):
        members[names.battalion_name(battalion)].append(company)
    battalions = {name: tables.company_values(each, names) for name, each in members.items()}
    blocks = [
        _block("", _settings(rules)),
        *([_block("[battalions]\n", battalions)] if battalions else []),
        *([] if rules.weights is None else [_block("[weights]\n", rules.weights)]),
        *(
            _block(f"[[{key}]]\n", tables.table_of(item, names))
            for key, (attribute, _) in LISTS.items()
            for item in getattr(rules, attribute)
        ),
    ]
    return "\n".join(blocks)


def _settings(rules: RulesFile) -> dict[str, object]:
    settings: dict[str, object] = {"format": FORMAT}
    if rules.companies:
        listed = tables.company_values(rules.companies, rules.names)
        settings["companies"] = len(listed) if listed == [*range(1, len(listed) + 1)] else listed
    if not rules.battalions:
        settings["companies_per_battalion"] = rules.companies_per_battalion
    settings |= {name: True for name in SWITCHES if getattr(rules, name)}
    if rules.blind:
        settings["blind"] = list(rules.blind)
    if rules.academy_zip != ACADEMY_ZIP:
        settings["academy_zip"] = rules.academy_zip
    return settings


def _block(heading: str, table: Mapping[str, object]) -> str:
    """Left to itself, tomli_w would inline short rules and give each company a line."""
    return heading + "".join(
        tomli_w.dumps({key: []}).removesuffix("[]\n") + json.dumps(value, ensure_ascii=False) + "\n"
        if isinstance(value, list)
        else tomli_w.dumps({key: value})
        for key, value in table.items()
    )
