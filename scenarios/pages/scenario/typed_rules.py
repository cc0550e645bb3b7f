"""The rule table's rows as they are typed, so that even a mistake survives a round trip."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from django.core.exceptions import BadRequest
from django.http import QueryDict

from scenarios.files.errors import ReadError
from scenarios.files.rule_tables import MEASURES, RULE_KEYS, RuleEntry, parse_rule
from scenarios.form_fields import CompaniesField, NumberField
from scenarios.models.brigade import company_directory
from solver import Rule
from solver.validation import MAX_RULES

BOXES = (*(field.name for field in fields(Rule) if field.type is bool), "enabled")
TEXTS = tuple(key for key in RULE_KEYS if key not in BOXES)
LIMIT, COMPANIES = NumberField(), CompaniesField()


@dataclass(frozen=True)
class TypedRule:
    """`inputs` holds text, or whether a box is ticked, for each key of a rule."""

    inputs: dict[str, Any]

    def __getitem__(self, key: str) -> Any:
        return self.inputs[key]

    @classmethod
    def spelling(cls, rule: Rule | RuleEntry) -> "TypedRule":
        entry = RuleEntry.of(rule)
        values = vars(entry.rule) | {"enabled": entry.enabled}
        return cls({key: each if key in BOXES else _text(each) for key, each in values.items()})

    @property
    def subject(self) -> Rule:
        """What the row measures, which is known even while its limits are mistyped."""
        return Rule(self["measure"], self["of"], brigade=self["brigade"])

    @property
    def counts_a_group(self) -> bool:
        return self.subject.measure == "count" and not self.subject.is_size

    @cached_property
    def entry(self) -> RuleEntry:
        """Raises `ReadError` if the row has a `mistake`."""
        limits = {end: self[end].strip(" %") for end in ("min", "max")}
        given = {key: each for key, each in (self.inputs | limits).items() if str(each).strip()}
        return parse_rule(given, company_directory())

    @cached_property
    def mistake(self) -> str:
        try:
            _ = self.entry
        except ReadError as error:
            return str(error)
        return ""


def _text(value: object) -> str:
    return "" if value is None else str(LIMIT.prepare_value(COMPANIES.prepare_value(value)))


def typed_rules(data: QueryDict) -> list[TypedRule]:
    """Each input comes once for each row; a ticked box sends the number of its row."""
    measures = data.getlist("rule_measure")
    texts = {key: data.getlist(f"rule_{key}", [""] * len(measures)) for key in TEXTS}
    uneven = any(len(each) != len(measures) for each in texts.values())
    if uneven or len(measures) > MAX_RULES or not set(measures).issubset(MEASURES):
        raise BadRequest("The rule table is damaged.")
    ticked = {key: set(data.getlist(f"rule_{key}")) for key in BOXES}
    return [
        TypedRule({k: texts[k][row] if k in texts else str(row) in ticked[k] for k in RULE_KEYS})
        for row in range(len(measures))
    ]
