"""Rules and numbers in the words that staff read."""

from collections.abc import Iterable
from fractions import Fraction

from solver.columns import SPORT_COLUMNS, fold
from solver.problem import Rule

NAMES = {
    "students": "students",
    "aom": "AOM",
    "mom": "MOM",
    "prt": "PRT",
    "home_distance": "distance from the academy",
    "task_force": "task force students",
    "prior_service": "prior service students",
    "sapr_guide": "SAPR guides",
    "international": "international students",
}
LISTED_AT_MOST = 12


def number(value: float | Fraction, decimals: int = 2) -> str:
    text = f"{float(value):,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def listing(items: Iterable[object]) -> str:
    words = [str(item) for item in items]
    if len(words) > LISTED_AT_MOST:
        words[LISTED_AT_MOST - 1 :] = [f"{len(words) - LISTED_AT_MOST + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def companies_text(companies: Iterable[int]) -> str:
    numbers = sorted(companies)
    return f"{'company' if len(numbers) == 1 else 'companies'} {listing(numbers)}"


def score_name(column: str) -> str:
    return NAMES.get(fold(column), column.replace("_", " "))


def group_name(of: str) -> str:
    """A plural noun for a group: "SAPR guides", "Football athletes"."""
    column, _, value = (part.strip() for part in of.partition(":"))
    spoken = column.replace("_", " ")
    if fold(column) in SPORT_COLUMNS:
        return "athletes of each sport" if value == "*" else f"{value} athletes"
    if value:
        return f"students of each {spoken}" if value == "*" else f"students with {spoken} {value}"
    return NAMES.get(fold(column), f"{spoken} students")


def figure_name(rule: Rule) -> str:
    """What a rule measures, to stand inside a sentence: "average AOM"."""
    if rule.measure == "average":
        name = f"average {score_name(rule.of)}"
    else:
        name = f"{'share' if rule.measure == 'share' else 'number'} of {group_name(rule.of)}"
    return name + (" (all classes)" if rule.brigade else "")


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def rule_label(rule: Rule) -> str:
    return sentence_case(figure_name(rule))


def figure_text(rule: Rule, value: float | Fraction, decimals: int = 2) -> str:
    return number(value, decimals) + ("%" if rule.measure == "share" else "")


def limits_text(rule: Rule) -> str:
    """For example "33 to 42", "at least 1" or "exactly 1"."""
    low, high = (None if v is None else figure_text(rule, v, 6) for v in (rule.min, rule.max))
    if low and high:
        return f"exactly {low}" if low == high else f"{low} to {high}"
    return f"at least {low}" if low else f"at most {high}"


def rule_text(rule: Rule) -> str:
    where = "" if rule.companies is None else f" in {companies_text(rule.companies)}"
    return f"{rule_label(rule)}: {limits_text(rule)}{where}"
