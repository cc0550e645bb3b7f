import pytest

from scenarios.models import Pair, Student
from tests.api import Api
from tests.html_forms import visitor, words
from tests.portal import YEAR
from tests.scenarios.pages.test_importing import upload
from tests.sheets import as_xlsx

ROWS = [["Co", "ID", "Role"], [1, "a", "Student"], ["", "b", "Student"], ["", "t", "Teacher"]]
ROWS += [[2, "c", "Student"], ["", "h", "Student"], ["", "d", "Student"]]
UNTIDY = as_xlsx({"Class": ROWS, "Couples": [["One", "Other"], ["a", "b"]]}, hidden_rows=[5])
TIDIED = [("a", 1), ("b", 1), ("c", 2), ("d", 2)]
NO_IDS = b"First Name,Last Name\nAda,Ng\nBen,Roe\n"


@pytest.fixture
def client(curator):
    return visitor(curator)


def stored():
    return list(Student.objects.values_list("alpha", "company"))


def test_the_page_offers_each_remedy_and_applies_it(client):
    page, preview = upload(client, roster=UNTIDY)
    offers = (
        "Fill down",
        "Leave out 1 row with “Teacher”",
        "Skip hidden",
        "“Couples” as the pairs",
    )
    assert [offer for offer in offers if offer not in words(page)] == []
    client.post(
        f"{preview}?fill_down=Co&leave_out=Role%09Teacher&skip_hidden=on&pairs_sheet=Couples"
    )
    assert (stored(), Pair.objects.count()) == (TIDIED, 1)


def test_rest_has_the_same_remedies(curator):
    options = {"fill_down": "Co", "leave_out": "Role=Teacher", "pairs_sheet": "Couples"}
    Api(curator).upload("imports/", 201, roster=UNTIDY, skip_hidden=True, **options)
    assert (stored(), Pair.objects.count()) == (TIDIED, 1)


def test_rows_are_numbered_only_when_asked_and_never_matched_by_number(client, curator):
    page, preview = upload(client, roster=NO_IDS)
    assert "Joined into the name, as in “Ng, Ada”" in words(page)
    assert "or number the rows" in words(client.post(f"{preview}?column=extra&column=extra"))
    Api(curator).upload("imports/", 400, roster=NO_IDS)
    client.post(f"{preview}?column=extra&column=extra&number_rows=on")
    again = Api(curator).upload("imports/", 201, roster=NO_IDS, number_rows=True)
    assert (again["new"], again["changed"], Student.objects.count()) == (2, 0, 4)
    assert "in the class already: Ng, Ada and Roe, Ben" in " ".join(again["warnings"])


def test_column_choices_are_remembered_for_the_same_headers_in_any_order(client):
    _, preview = upload(client, roster=b"Pupil,School,Junk\n1,12,x\n")
    client.post(f"{preview}?column=alpha&column=company&column=ignore")
    page, _ = upload(client, roster=b"junk,pupil,school\ny,2,13\n")
    assert page.context["targets"] == ["ignore", "alpha", "company"]
    assert "made for the last file with these headers" in words(page)


def test_a_slip_is_doubted_in_the_review_the_students_form_and_the_check(client, scenario, planner):
    doubt = "Check AOM: 270001 has 9,000, far from"
    _, preview = upload(client, roster=b"alpha,aom\n270001,9000")
    assert doubt in words(client.get(preview))
    path = f"/students/{Student.objects.get(alpha='270001').pk}/edit/"
    form = {k: v for k, v in client.get(path).context["form"].initial.items() if v}
    assert doubt in words(client.post(path, form | {"aom": 9000, "class_year": YEAR}, follow=True))
    assert doubt in words(visitor(planner).get(f"/scenarios/{scenario.pk}/"))
    assert doubt in Api(planner).get(f"scenarios/{scenario.pk}/check/")["warnings"][-1]


def test_ids_and_names_are_not_offered_as_rules(curator, scenario, planner):
    rows = "".join(f"{270001 + n},{5000 + n},Kim{n % 2},{'AB'[n % 2]}\n" for n in range(24))
    Api(curator).upload("imports/", 201, roster=f"alpha,SIS ID,Last Name,Track\n{rows}".encode())
    page = visitor(planner).get(f"/scenarios/{scenario.pk}/").content.decode()
    assert ("Track:A" in page, "SIS ID" in page, "Last Name" in page) == (True, False, False)
