"""Home towns from ZIP codes, looked up offline."""

import re
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from solver.columns import fold
from solver.errors import InputError
from solver.geography import Point, distances
from solver.student import Student
from solver.wording import listing

ACADEMY_ZIP = "21402"
DISTANCE_COLUMN = "home_distance"
US_CODE = re.compile(r"[0-9]{5}")


@cache
def _region(first_digit: str) -> dict[str, Point | None]:
    """Military codes have no position. Asking by region is quicker than code by code."""
    import zipcodes  # takes a moment to load, and many rosters have no ZIP codes

    region: dict[str, Point | None] = {}
    for place in zipcodes.similar_to(first_digit):
        point = (float(place["lat"] or 0), float(place["long"] or 0))
        if place["zip_code_type"] == "MILITARY":
            region[place["zip_code"]] = None
        elif all(point):
            region[place["zip_code"]] = point
    return region


def locate(code: str) -> Point | None:
    """Latitude and longitude, or None for a foreign, military or unknown code."""
    return _region(code[0]).get(code) if US_CODE.fullmatch(code) else None


def distance_text(home: Point | None, academy_zip: str = ACADEMY_ZIP) -> str:
    """Whole miles from the academy, as a score."""
    academy = locate(academy_zip)
    if academy is None:
        raise InputError(f'The academy\'s ZIP code "{academy_zip}" is not on the map. Correct it.')
    return "" if home is None else str(round(float(distances([home], [academy])[0, 0])))


def with_homes(students: Iterable[Student], academy_zip: str = ACADEMY_ZIP) -> tuple[Student, ...]:
    """Adds `home` and the score `home_distance`, unless the roster has its own such column."""
    return tuple(_with_home(s, academy_zip) if "home_zip" in s.values else s for s in students)


def _with_home(student: Student, academy_zip: str) -> Student:
    home, values = locate(student.values["home_zip"]), student.values
    if DISTANCE_COLUMN not in map(fold, values):
        values = {**values, DISTANCE_COLUMN: distance_text(home, academy_zip)}
    return replace(student, home=home, values=values)


def home_warnings(students: Iterable[Student]) -> list[str]:
    """Who is left out of the home-town figures, and why."""
    unplaced: dict[str, list[str]] = {}
    for student in students:
        if (code := student.values.get("home_zip")) and locate(code) is None:
            unplaced.setdefault(_reason(code), []).append(student.alpha)
    return [
        f"Left out of the home-town figures, with {reason} ZIP code: {listing(sorted(alphas))}."
        for reason, alphas in sorted(unplaced.items())
    ]


def _reason(code: str) -> str:
    if not US_CODE.fullmatch(code):
        return "a foreign"
    return "a military" if code in _region(code[0]) else "an unknown"
