"""Checks on the values of text and JSON fields."""

import re
from dataclasses import fields

from django.core.exceptions import ValidationError

from scenarios.files.homes import ACADEMY_ZIP, locate
from scenarios.files.limits import MAX_COMPANY_NUMBER
from solver.columns import MAX_WHOLE_DIGITS, parse_score
from solver.problem import Wish
from solver.rule_checks import is_usable
from solver.wording import listing

LARGEST_NUMBER = 2**31 - 1
UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def validate_score(text: str) -> None:
    if parse_score(text) is None:
        raise ValidationError("Give a number, such as 90.5, or leave it blank if it is unknown.")


def validate_limit(value: float) -> None:
    if not is_number(value):
        raise ValidationError(f"Give a finite number of at most {MAX_WHOLE_DIGITS} digits.")


def validate_company_numbers(value: object) -> None:
    if not isinstance(value, list) or not all(
        type(each) is int and 1 <= each <= MAX_COMPANY_NUMBER for each in value
    ):
        raise ValidationError("Give a list of company numbers, such as [2, 7, 11].")


def validate_weights(value: object) -> None:
    if not isinstance(value, dict) or not all(
        is_text(score) and score and is_number(weight) and weight >= 0
        for score, weight in value.items()
    ):
        raise ValidationError('Give each score a weight of 0 or more, as in {"aom": 0.5}.')


def validate_wishes(value: object) -> None:
    keys = {field.name for field in fields(Wish)}
    if not isinstance(value, list) or not all(
        isinstance(each, dict) and each.keys() == keys for each in value
    ):
        raise ValidationError(f"Give a list of wishes, each with {listing(sorted(keys))}.")


def validate_columns(value: object) -> None:
    if not isinstance(value, list) or not all(is_text(each) and each for each in value):
        raise ValidationError('Give a list of columns, such as ["race"].')


def validate_zip(code: str) -> None:
    if code != ACADEMY_ZIP and locate(code) is None:
        raise ValidationError("This ZIP code is not on the map. Correct it.")


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and is_usable(value)


def is_text(value: object) -> bool:
    """PostgreSQL cannot store the NUL character, nor any database half of a surrogate pair."""
    return isinstance(value, str) and not UNSTORABLE.search(value)
