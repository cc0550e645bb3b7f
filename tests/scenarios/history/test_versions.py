import pytest

from scenarios.history import log
from scenarios.models import Student
from tests.api import Api


@pytest.fixture
def student(small_class, monkeypatch):
    """A colleague renames them after a view has fetched them, just before it reads the version."""
    student, version_of = Student.objects.get(alpha="270002"), log.version_of

    def after_a_colleagues_save(reader, record):
        Student.objects.filter(pk=student.pk).update(name="Renamed meanwhile")
        return version_of(reader, record)

    monkeypatch.setattr(log, "version_of", after_a_colleagues_save)
    return student


def test_the_api_never_gives_values_older_than_their_etag(student, admin):
    assert Api(admin).get("students/270002/")["name"] == "Renamed meanwhile"


@pytest.mark.parametrize("path", ["/students/{}/edit/", "/admin/scenarios/student/{}/change/"])
def test_a_form_never_holds_values_older_than_its_version(student, admin, client, path):
    client.force_login(admin)
    assert 'value="Renamed meanwhile"' in client.get(path.format(student.pk)).text
