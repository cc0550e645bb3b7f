"""The rule table's rows as they are typed, so that even a mistake survives a round trip."""

from dataclasses import dataclass

from django.core.exceptions import BadRequest, ValidationError
from django.http import QueryDict

from scenarios.form_fields import CompaniesField, NumberField
from scenarios.models import Tolerance
from solver import Rule
from solver.validation import MAX_RULES

TEXT_INPUTS = ("measure", "of", "min", "max", "companies")
MEASURES = ("count", "share", "average")
LIMIT = NumberField(required=False, error_messages={"invalid": "Give limits as in 33 or 64.9."})
COMPANIES = CompaniesField(required=False)


@dataclass(frozen=True)
class TypedRule:
    measure: str
    of: str
    min: str
    max: str
    companies: str
    brigade: bool = False
    enabled: bool = True

    @classmethod
    def spelling(cls, rule: Rule | Tolerance) -> "TypedRule":
        ends = (rule.min, rule.max)
        low, high = ("" if end is None else LIMIT.prepare_value(float(end)) for end in ends)
        enabled = rule.enabled if isinstance(rule, Tolerance) else True
        companies = COMPANIES.prepare_value(rule.companies or ())
        return cls(rule.measure, rule.of, low, high, companies, rule.brigade, enabled)

    @property
    def subject(self) -> Rule:
        """What the row measures, which is known even while its limits are mistyped."""
        return Tolerance(measure=self.measure, of=self.of, brigade=self.brigade).rule

    def parsed(self) -> Tolerance:
        """Raises `ValidationError`."""
        return Tolerance(
            measure=self.measure,
            of=self.of,
            min=LIMIT.clean(self.min.strip(" %")),
            max=LIMIT.clean(self.max.strip(" %")),
            companies=sorted(COMPANIES.clean(self.companies)),
            brigade=self.brigade,
            enabled=self.enabled,
        )

    @property
    def mistake(self) -> str:
        try:
            self.parsed()
        except ValidationError as error:
            return " ".join(error.messages)
        return ""


def typed_rules(data: QueryDict) -> list[TypedRule]:
    """Each input comes once for each row; a ticked box sends the number of its row."""
    inputs = [data.getlist(f"rule_{name}") for name in TEXT_INPUTS]
    measures = inputs[0]
    uneven = any(len(each) != len(measures) for each in inputs)
    if uneven or len(measures) > MAX_RULES or not set(measures).issubset(MEASURES):
        raise BadRequest("The rule table is damaged.")
    brigade, enabled = set(data.getlist("rule_brigade")), set(data.getlist("rule_enabled"))
    return [
        TypedRule(measure, of, low, high, companies, str(row) in brigade, str(row) in enabled)
        for row, (measure, of, low, high, companies) in enumerate(zip(*inputs, strict=True))
    ]
