import string
from urllib.parse import quote

import pytest

from scenarios.access import COMMAND
from scenarios.models import Student
from tests.api import Api
from tests.html_forms import visitor
from tests.portal import YEAR, import_text, solve_scenario

FOUND_BY = {
    "García": ["garcia", "GARCÍA", "garci\u0301a", "gàrcia"],
    "Mun\u0303oz": ["munoz", "muñoz"],
    "Nguyễn": ["nguyen"],
    "Søren Łoś": ["soren los"],
    "Groß": ["gross", "GROSS", "groß"],
    "O\u2019Neil": ["o'neil"],
    "Фёдоров": ["федоров"],
    "김민준": ["민준"],
    f"a{string.punctuation}": list(string.punctuation.replace("'", "")),
}


def test_a_search_ignores_case_and_accents_and_takes_punctuation_as_it_is(small_class):
    for student, name in zip(Student.objects.all(), FOUND_BY, strict=False):
        Student.objects.filter(pk=student.pk).update(name=name)
    for name, searches in FOUND_BY.items():
        for text in searches:
            found = Student.objects.filter(name__icontains=text).values_list("name", flat=True)
            assert list(found) == [name], text
    assert not Student.objects.filter(name__icontains="ßä" * 5000).exists()


@pytest.mark.parametrize("search", ["garcia", "GARCÍA"])
def test_every_search_box_does(admin, scenario, search):
    import_text(COMMAND, "alpha,class_year,name\n270003,2027,Ana García")
    plan, client = solve_scenario(COMMAND, scenario).plans.get(), visitor(admin)
    for page in (f"/classes/{YEAR}/", f"/plans/{plan.pk}/students/", "/admin/scenarios/student/"):
        assert "Ana García" in client.get(page, {"q": search}).text, page
    assert [s["alpha"] for s in Api(admin).results(f"students/?search={quote(search)}")] == [
        "270003"
    ]
