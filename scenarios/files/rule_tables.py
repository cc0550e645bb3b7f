"""One rule, wish, pin or waiver as a table of keys, the same in a rules file and over REST."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar, get_args

from scenarios.files import cells
from scenarios.files.alphas import read_alpha
from scenarios.files.companies import CompanyDirectory
from scenarios.files.company_lists import read_companies
from scenarios.files.errors import ReadError, quoted, suggestion
from scenarios.files.grid import tidy
from scenarios.files.limits import MAX_COLUMNS
from solver.columns import MAX_WHOLE_DIGITS, Subject, fold
from solver.problem import Measure, Pin, Problem, Rule, Waiver, Wish
from solver.rule_checks import FieldFault, pin_fault, rule_fault
from solver.validation import MAX_COMPANIES
from solver.wishes import wish_fault
from solver.wording import NUMBERED, Names, sentence_case

T = TypeVar("T")
Parser = Callable[[object, str], object]
CompanyList = tuple[int, ...] | None

RULE_FIELDS = tuple(field.name for field in fields(Rule))
"""`Rule` is the schema: files, REST, pages, the admin and the database follow its fields."""
RULE_KEYS = (*RULE_FIELDS, "enabled")
WISH_KEYS = tuple(field.name for field in fields(Wish))
MEASURES = get_args(Measure)
MAX_SUBJECT = 500
SPOKEN_KEYS = {"min": "The minimum", "max": "The maximum"}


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
        f"{SPOKEN_KEYS.get(key, key)} is {quoted(value)}, "
        f"not a finite number of at most {MAX_WHOLE_DIGITS} digits.",
        "Write a number such as 3 or 87.5.",
    )


def boolean(value: object, key: str) -> bool:
    word = str(value).strip().casefold()
    if word not in cells.YES | cells.NO or not word:
        raise ReadError(f"{key} is {quoted(value)}.", "Write true or false.")
    return word in cells.YES


def company(value: object, key: str, directory: CompanyDirectory) -> int:
    if found := directory.find(str(value).strip()):
        return found
    raise ReadError(f"{key} has no company.", "Write its name, or a number from 1.")


def company_list(value: object, key: str, directory: CompanyDirectory) -> tuple[int, ...]:
    """A list, or text such as "1-5, 7"."""
    if isinstance(value, str):
        value = read_companies(value, directory)
    if not isinstance(value, list | tuple) or not 0 < len(value) <= MAX_COMPANIES:
        cause = f"{key} must be a list of 1 to {MAX_COMPANIES:,} companies."
        raise ReadError(cause, "Write it as in [2, 7, 11], or leave it out.")
    return tuple(sorted({company(each, key, directory) for each in value}))


def one_of(choices: Sequence[str]) -> Parser:
    def parse(value: object, key: str) -> str:
        if fold(word := words(value, key)) not in choices:
            raise ReadError(f"The {key} {quoted(word)} is unknown.", suggestion(word, choices))
        return fold(word)

    return parse


def words(value: object, key: str) -> str:
    if not isinstance(value, str) or not tidy(value):
        raise ReadError(f"{key} is {quoted(value)}, not a name.", "Write one in quotation marks.")
    return cells.text(tidy(value), MAX_SUBJECT)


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


def build(
    kind: Callable[..., T],
    keys: Mapping[str, object],
    directory: CompanyDirectory,
    /,
    **own: Parser,
) -> T:
    """Fill a dataclass. A field is read as its type says, unless it has its `own` parser."""
    by_type: dict[object, Parser] = {
        bool: boolean,
        float | None: number,
        int | None: number,
        tuple[int, ...]: lambda value, key: () if value == [] else by_type[CompanyList](value, key),
        CompanyList: lambda value, key: company_list(value, key, directory),
    }
    given = (field for field in fields(kind) if field.name in keys)  # type: ignore[arg-type]
    return kind(
        **{f.name: (own.get(f.name) or by_type[f.type])(keys[f.name], f.name) for f in given}
    )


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
