"""One rule, wish, pin or waiver as a table of keys, the same in a rules file and over REST."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, get_args

from scenarios.files import cells
from scenarios.files.alphas import read_alpha
from scenarios.files.companies import CompanyDirectory
from scenarios.files.errors import ReadError, quoted
from scenarios.files.limits import MAX_COLUMNS
from scenarios.files.table_values import boolean, build, company, keyed, number, one_of, words
from solver.columns import Subject, fold
from solver.problem import Measure, Pin, Problem, Rule, Waiver, Wish
from solver.rule_checks import FieldFault, pin_fault, rule_fault
from solver.wishes import wish_fault
from solver.wording import NUMBERED, Names, sentence_case

RULE_FIELDS = tuple(field.name for field in fields(Rule))
"""`Rule` is the schema: files, REST, pages, the admin and the database follow its fields."""
RULE_KEYS = (*RULE_FIELDS, "enabled")
WISH_KEYS = tuple(field.name for field in fields(Wish))
MEASURES = get_args(Measure)


@dataclass(frozen=True)
class RuleEntry:
    """A rule that is not enabled is kept, but not applied."""

    rule: Rule
    enabled: bool = True

    def fault(self, problem: Problem | None = None) -> FieldFault | None:
        """A rule that is switched off needs only limits that are in order, if it has any."""
        if self.enabled:
            return rule_fault(self.rule, problem)
        limited = self.rule.min is not None or self.rule.max is not None
        return rule_fault(Rule("average", "", self.rule.min, self.rule.max)) if limited else None

    @staticmethod
    def of(rule: "Rule | RuleEntry") -> "RuleEntry":
        return rule if isinstance(rule, RuleEntry) else RuleEntry(rule)


def _alpha(value: object, key: str) -> str:
    return read_alpha(str(value) if type(value) is int else words(value, key))


def group(of: str) -> str:
    """`of` as the roster reader spells it: "Gender: male" is `Gender:M`."""
    subject = Subject.parse(of)
    if subject.value is None:
        return subject.column
    value = cells.plain_quotes(subject.value)
    if subject.key == "gender":
        value = cells.GENDERS.get(value.casefold(), value)
    return str(replace(subject, value=value))


def parse_rule(table: object, directory: CompanyDirectory) -> RuleEntry:
    keys = keyed(table, RULE_KEYS, required=("measure", "of"))
    rule = build(Rule, keys, directory, measure=one_of(MEASURES), of=_subject)
    entry = RuleEntry(rule, boolean(keys.get("enabled", True), "enabled"))
    _refuse(entry.fault())
    return entry


def parse_pin(table: object, directory: CompanyDirectory) -> Pin:
    keys = keyed(table, ("alpha", "company", "not_in"), required=("alpha",))
    pin = build(
        Pin,
        keys,
        directory,
        alpha=_alpha,
        company=lambda value, key: company(value, key, directory),
    )
    _refuse(entered_pin_fault(pin))
    return pin


def entered_pin_fault(pin: Pin) -> FieldFault | None:
    """The solver would report a pin that contradicts itself as a clash. This says so sooner."""
    if pin.company in pin.not_in:
        return FieldFault("not_in", "the pin's own company cannot also be avoided. Remove one.")
    return pin_fault(pin)


def parse_waiver(table: object, directory: CompanyDirectory) -> Waiver:
    keys = keyed(table, ("alpha", "partner"), required=("alpha",))
    return build(Waiver, keys, directory, alpha=_alpha, partner=_alpha)


def parse_wish(table: object, directory: CompanyDirectory) -> Wish:
    keys = keyed(table, WISH_KEYS, required=("kind",))
    wish = build(
        Wish,
        keys,
        directory,
        kind=lambda kind, key: fold(words(kind, key)),
        of=_subject,
        priority=number,
    )
    _refuse(wish_fault(wish))
    return wish


def parse_columns(value: object) -> tuple[str, ...]:
    listed = [value] if isinstance(value, str) else value
    if not isinstance(listed, list | tuple) or len(listed) > MAX_COLUMNS:
        raise ReadError("This is not a list of columns.", 'Write it as in ["race"].')
    return tuple(dict.fromkeys(words(column, "A column") for column in listed))


def _subject(value: object, key: str) -> str:
    return group(words(value, key))


def _refuse(fault: FieldFault | None) -> None:
    if fault:
        raise ReadError(sentence_case(fault.text), "")


def parse_weights(table: object) -> dict[str, float]:
    if not isinstance(table, Mapping):
        raise ReadError("This is not a table of scores.", "Write lines such as aom = 0.5.")
    weights = {words(score, "A score"): number(w, quoted(score)) for score, w in table.items()}
    if len(set(map(fold, weights))) < len(table):
        raise ReadError("A score is weighted twice.", "Remove one.")
    if negative := [score for score, weight in weights.items() if weight < 0]:
        raise ReadError(f"The weight of {quoted(negative[0])} is negative.", "Make it 0 or more.")
    return weights


def table_of(
    item: RuleEntry | Rule | Pin | Waiver | Wish, names: Names = NUMBERED
) -> dict[str, Any]:
    """What the parsers read back, without the keys that have their defaults."""
    if isinstance(item, RuleEntry):
        return table_of(item.rule, names) | ({} if item.enabled else {"enabled": False})
    return {
        field.name: _written(field.name, value, names)
        for field in fields(item)
        if (value := getattr(item, field.name)) != field.default
    }


def company_values(companies: Iterable[int], names: Names) -> list[int | str]:
    return [names.cell(number) for number in names.ordered(companies)]


def _written(key: str, value: Any, names: Names) -> object:
    if isinstance(value, tuple):
        return company_values(value, names)
    if key == "company":
        return names.cell(value)
    return number(value, key) if isinstance(value, float) else value
