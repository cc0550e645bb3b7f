import pytest

from scenarios.files.homes import home_warnings, with_homes
from solver import InputError, Student

CODES = {"a": "21402", "b": "92101", "c": "09012", "d": "K1A 0B1", "e": "00000", "f": ""}
STUDENTS = [Student(alpha, values={"home_zip": code}) for alpha, code in CODES.items()]


def test_zip_codes_give_a_position_and_the_miles_from_the_academy():
    annapolis, san_diego, *_ = with_homes(STUDENTS)
    assert annapolis.home == pytest.approx((38.99, -76.47), abs=0.05)
    assert annapolis.values["home_distance"] == "0"
    assert int(san_diego.values["home_distance"]) == pytest.approx(2300, abs=15)


def test_military_foreign_and_unknown_codes_are_reported_and_left_out():
    assert {(s.home, s.values["home_distance"]) for s in with_homes(STUDENTS)[2:]} == {(None, "")}
    assert [warning.partition("with ")[2] for warning in home_warnings(STUDENTS)] == [
        "a foreign ZIP code: d.",
        "a military ZIP code: c.",
        "an unknown ZIP code: e.",
    ]


def test_the_academy_can_be_elsewhere_but_must_be_on_the_map():
    assert with_homes(STUDENTS, "92101")[1].values["home_distance"] == "0"
    with pytest.raises(InputError, match="09012"):
        with_homes(STUDENTS, "09012")
