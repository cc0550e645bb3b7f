import pytest
from django.core.exceptions import ValidationError

from scenarios.access import COMMAND
from scenarios.files.company_lists import companies_as_typed
from scenarios.form_fields import CompaniesField
from scenarios.models import ClassYear, Company, Event, Pair, Student
from scenarios.operations.publishing import publish_plan
from scenarios.operations.records import save_record
from tests.html_forms import fields_of, submit, visitor, words
from tests.portal import RARE_RACE, import_text, solve_scenario


@pytest.fixture
def student(small_class):
    return Student.objects.get(alpha="270001")


@pytest.mark.parametrize(
    ("query", "numbers"),
    [
        ("q=synthetic+23", [23]),
        ("company=2", [2, 8, 14, 20]),
        ("company=2&group=sapr_guide", [2, 8]),
        ("company=none", []),
        ("show=left", [24]),
        ("company=6&show=all&sport=nonsense&page=x", [6, 12, 18, 24]),
    ],
)
def test_the_list_of_students_is_searched_and_filtered(viewer, small_class, query, numbers):
    save_record(COMMAND, Student.objects.get(alpha="270024"), {"has_left": True})
    page = visitor(viewer).get(f"/classes/2027/?{query}").context["page"]
    assert [int(each.alpha[2:]) for each in page] == numbers


def test_ticked_students_are_marked_together(curator, small_class):
    ticked = list(Student.objects.filter(company=3).values_list("pk", flat=True))
    visitor(curator).post("/classes/2027/mark/", {"student": ticked, "mark": "has_left:yes"})
    assert list(Student.objects.filter(has_left=True).values_list("pk", flat=True)) == ticked


def test_a_student_is_added_with_values_spelled_as_an_import_spells_them(curator, small_class):
    typed = {"alpha": "007", "gender": "female", "home_zip": "2139", "sports": "rugby; Judo"}
    typed |= {"extra-major": "Art", "new_column": "Probation", "new_value": "yes"}
    submit(visitor(curator), "/classes/2027/students/new/", **typed)
    added = Student.objects.get(alpha="007")
    assert (added.gender, added.home_zip, added.company) == ("F", "02139", None)
    assert added.extra == {"major": "Art", "Probation": "yes"}
    assert [sport.name for sport in added.sports.all()] == ["Judo", "Rugby"]


def test_saving_an_untouched_student_changes_nothing(admin, student):
    before = Event.objects.count()
    assert "Saved 270001" in words(submit(visitor(admin), f"/students/{student.pk}/edit/"))
    assert Event.objects.count() == before


def test_a_curator_who_may_not_see_race_neither_sees_nor_changes_it(curator, student):
    client, url = visitor(curator), f"/students/{student.pk}/edit/"
    assert RARE_RACE not in client.get(url).text
    submit(client, url, race="Other", aom="7")
    student.refresh_from_db()
    assert (student.race, student.aom) == (RARE_RACE, "7")


def test_a_stale_save_of_a_student_is_refused_and_then_keeps_both_changes(curator, student):
    client, url = visitor(curator), f"/students/{student.pk}/edit/"
    opened = client.get(url)
    save_record(COMMAND, student, {"name": "Renamed"})
    refused = submit(client, url, opened, aom="99")
    assert "Name from Synthetic 1 to Renamed" in words(refused)
    assert Student.objects.get(pk=student.pk).aom == "1"
    assert fields_of(refused)["aom"] == ["99"]
    submit(client, url, refused)
    student.refresh_from_db()
    assert (student.name, student.aom) == ("Renamed", "99")


def test_a_damaged_form_says_so(curator, student):
    client, url = visitor(curator), f"/students/{student.pk}/edit/"
    answer = client.post(url, fields_of(client.get(url)) | {"opened": "damaged"})
    assert "Open the page again" in words(answer)


def test_a_repeated_alpha_is_refused_by_its_field(curator, student):
    answer = submit(visitor(curator), f"/students/{student.pk}/edit/", alpha="270002")
    assert list(answer.context["form"].errors) == ["alpha"]


def test_pairs_are_added_by_alpha_or_name_and_removed(admin, small_class):
    client, url = visitor(admin), "/classes/2027/pairs/"
    assert "Several students" in words(submit(client, url, student_1="Synth", student_2="270002"))
    assert "already a pair" in words(submit(client, url, student_1="270006", student_2="270001"))
    submit(client, url, student_1="synthetic 23", student_2="270002", kind="together")
    added = Pair.objects.get(kind="together")
    assert str(added) == "270023 and 270002"
    client.post(f"{url}{added.pk}/remove/")
    assert Pair.objects.count() == 1


def test_a_first_intake_is_led_to_set_up_its_companies(curator):
    import_text(COMMAND, "alpha,class_year,aom\n1,2030,5\n2,2030,6")
    client = visitor(curator)
    assert "Set up the companies" in words(client.get("/classes/2030/"))
    submit(client, "/companies/", companies="1 to 4", per_battalion=3)
    assert list(Company.objects.values_list("battalion", flat=True)) == [1, 1, 1, 2]
    assert "Set up the companies" not in words(client.get("/classes/2030/"))


def test_a_company_moves_to_a_new_battalion_but_is_not_deleted_while_in_use(curator, small_class):
    client = visitor(curator)
    submit(client, "/companies/2/", battalion=9)
    assert Company.objects.get(pk=2).battalion_id == 9
    refused = client.post("/companies/2/delete/")
    assert refused.status_code == 409
    assert "while it has students" in words(refused)


def test_a_graduated_class_leaves_the_home_page(curator, small_class):
    client = visitor(curator)
    client.post("/classes/2027/graduate/", {"graduated": "yes"}, follow=True)
    assert ClassYear.objects.get().graduated
    assert "Class of 2027" not in words(client.get("/"))
    assert "Graduated" in words(client.get("/classes/"))


def test_home_offers_a_repair_to_planners_once_the_roster_changes(publication, planner, admin):
    assert "Repair the plan" not in words(visitor(planner).get("/"))
    leaver = Student.objects.first()
    visitor(admin).post(f"/students/{leaver.pk}/left/", {"has_left": "yes"})
    assert "Repair the plan" in words(visitor(planner).get("/"))


def test_only_a_plan_made_since_publishing_awaits_review(plan, scenario, viewer):
    solve_scenario(COMMAND, scenario)
    publish_plan(COMMAND, plan)
    assert "awaits review" not in words(visitor(viewer).get("/"))
    solve_scenario(COMMAND, scenario)
    assert "awaits review" in words(visitor(viewer).get("/"))


def test_a_viewer_is_shown_no_button_that_writes(viewer, publication, student):
    scenario, run = publication.plan.run.scenario_id, publication.plan.run_id
    urls = ["/", "/classes/2027/", f"/students/{student.pk}/", "/companies/", f"/runs/{run}/"]
    for url in [*urls, f"/scenarios/{scenario}/", f"/scenarios/{scenario}/pins/"]:
        main = visitor(viewer).get(url).text.partition("<main")[2]
        assert main.count("<button") == main.count("Search</button>"), url


def test_company_numbers_are_read_as_they_are_shown(db):
    numbers = [1, 2, 3, 4, 7, 8, 11]
    assert companies_as_typed(numbers) == "1-4, 7, 8, 11"
    assert CompaniesField().clean(companies_as_typed(numbers)) == numbers


@pytest.mark.parametrize("text", ["one", "5-1", "0", "1-999999", "1--2", "-3"])
def test_faulty_company_numbers_are_refused(db, text):
    with pytest.raises(ValidationError):
        CompaniesField().clean(text)


def test_the_list_shows_the_scores_that_the_class_has_and_the_reader_may_see(viewer, admin):
    rows = "".join(f"\n{n},1,3.{n}5,7{n}.25" for n in range(1, 10))
    import_text(
        COMMAND, f"alpha,company,GPA,Health{rows}", class_year=2031, confidential=["Health"]
    )
    plain, full = (words(visitor(user).get("/classes/2031/")) for user in (viewer, admin))
    assert [word in plain for word in ("GPA", "3.45", "AOM", "74.25")] == [True, True, False, False]
    assert "74.25" in full
