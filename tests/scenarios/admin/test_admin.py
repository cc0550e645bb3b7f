import re

import pytest
from django.contrib import admin as django_admin
from django.contrib.admin.models import LogEntry
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from scenarios.access import COMMAND
from scenarios.form_fields import RowsWidget
from scenarios.history.log import portal_log
from scenarios.models import Company, Event, Pair, Scenario, Sport, Student, User, Worker
from scenarios.operations.edits import move_student
from scenarios.operations.records import save_record
from scenarios.operations.rule_sync import store_waivers
from scenarios.operations.users import create_token
from solver import Waiver
from tests.portal import COUPLE, RARE_RACE, YEAR, acting, import_small_class


def url(model, page, *keys):
    return reverse(f"admin:scenarios_{model._meta.model_name}_{page}", args=keys)


def form_data(client, address):
    """What a browser would send for the page as it stands."""
    context = client.get(address).context
    forms = [context["adminform"].form]
    for inline in context["inline_admin_formsets"]:
        forms += [inline.formset.management_form, *inline.formset.forms]
    values = {field.html_name: field.value() for form in forms for field in form}
    for field in (field for field in forms[0] if isinstance(field.field.widget, RowsWidget)):
        rows = values.pop(field.name) or []
        for key in field.field.widget.keys:
            values[f"{field.name}-{key}"] = ["" if row[key] is None else row[key] for row in rows]
    return {
        name: value for name, value in values.items() if value is not None and value is not False
    }


def submit(client, address, **changes):
    return client.post(address, form_data(client, address) | changes)


@pytest.fixture
def student(small_class):
    return Student.objects.get(alpha=COUPLE[0])


@pytest.fixture
def every_page(publication, admin, student):
    move_student(COMMAND, publication.plan, "270002", 2, reason="stays")
    store_waivers(publication.plan.run.scenario, [Waiver(*COUPLE)])
    create_token(COMMAND, admin)
    Worker.objects.create(name="one")
    pages = [reverse("admin:index"), *(url(Event, "change", e.pk) for e in Event.objects.all())]
    for model in django_admin.site._registry:
        key = model._default_manager.first().pk
        pages += [url(model, "changelist"), url(model, "add")]
        pages += [url(model, page, key) for page in ("change", "history", "delete")]
    return pages


def test_only_the_portals_own_models_are_in_the_admin():
    assert {model._meta.app_label for model in django_admin.site._registry} == {"scenarios"}


def test_every_page_opens_without_inline_script_or_raw_data(client, admin, every_page):
    client.force_login(admin)
    for page in every_page:
        response = client.get(page)
        assert response.status_code in (
            (200, 403) if page.endswith(("add/", "delete/")) else (200,)
        )
        assert not re.search(
            r'<style|style="|<script>| on\w+="|&quot;format&quot;|md5\$', response.text
        ), page


@pytest.mark.parametrize("role", ["curator", "planner"])
def test_no_page_tells_of_race_or_pairs_without_the_permission(client, request, role, every_page):
    client.force_login(request.getfixturevalue(role))
    for page in every_page:
        response = client.get(page, follow=True)
        assert response.status_code in (200, 403, 404), page
        assert not re.search(f"{RARE_RACE}|(the|their) pair|/pair/[0-9]", response.text), page


@pytest.mark.parametrize("query", ["race=White", "race__startswith=Z", "pins__student__race=Z"])
def test_race_cannot_be_probed_through_the_address(client, curator, student, query):
    client.force_login(curator)
    assert client.get(f"{url(Student, 'changelist')}?{query}").status_code == 400


def test_every_filter_on_a_page_works(client, admin, publication):
    client.force_login(admin)
    for model in django_admin.site._registry:
        page = url(model, "changelist")
        links = re.findall(r'href="(\?[^"]+)"', client.get(page).text)
        for link in {link.partition("=")[0]: link for link in links}.values():
            assert client.get(page + link.replace("&amp;", "&")).status_code == 200, link


def test_students_are_searched_and_their_scores_sort_as_numbers(client, curator, small_class):
    client.force_login(curator)
    listed = client.get(url(Student, "changelist"), {"q": "synthetic", "o": "-6"}).context["cl"]
    assert [student.aom for student in listed.result_list][:2] == ["24", "23"]
    assert client.get(url(Student, "changelist"), {"q": RARE_RACE}).context["cl"].result_count == 0


def test_the_list_of_students_takes_the_same_queries_however_long(client, admin, small_class):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            client.get(url(Student, "changelist"))
        return len(captured)

    client.force_login(admin)
    few = queries()
    import_small_class(COMMAND, students=48, companies=12)
    assert queries() == few


def test_a_curators_save_is_recorded_and_cannot_touch_race(client, curator, student):
    client.force_login(curator)
    changes = {
        "name": "Kim",
        "race": "Asian",
        "teams": [Sport.objects.get().pk],
        "reason": "married",
    }
    submit(client, url(Student, "change", student.pk), former_companies="4, 17", **changes)
    student.refresh_from_db()
    assert (student.name, student.race, student.former_companies) == ("Kim", RARE_RACE, [4, 17])
    [entry] = portal_log(curator, channel="admin").entries()
    assert (entry.who, entry.reason, entry.count) == ("curator", "married", 2)
    assert not LogEntry.objects.exists()


def test_a_stale_save_shows_the_colleagues_change(client, curator, admin, student):
    client.force_login(curator)
    page = url(Student, "change", student.pk)
    data = form_data(client, page)
    save_record(acting(admin), student, {"aom": "3"})
    response = client.post(page, data | {"name": "Kim"})
    assert "admin: Changed student 270001: AOM from 1 to 3" in response.text
    assert not Student.objects.filter(name="Kim").exists()


def test_a_stale_scenario_tells_of_the_rule_that_a_colleague_deleted(client, planner, scenario):
    client.force_login(planner)
    page = url(Scenario, "change", scenario.pk)
    data = form_data(client, page)
    scenario.tolerances.filter(of="aom").delete()
    assert "Deleted the rule on the average of aom" in client.post(page, data).text


def test_bulk_actions_are_recorded_and_need_the_curators_role(client, curator, planner, student):
    action = {"action": "mark_has_left", "_selected_action": [student.pk]}
    for user, left in ((planner, 0), (curator, 1)):
        client.force_login(user)
        client.post(url(Student, "changelist"), action)
        assert Student.objects.filter(has_left=True).count() == left
    assert portal_log(curator).entries()[0].summary == 'Set "has left" to yes for 1 student'


def test_a_curator_deletes_a_student_who_has_a_pair_but_not_a_company_in_use(
    client, curator, student
):
    client.force_login(curator)
    action = {"action": "delete_selected", "_selected_action": [student.pk], "post": "yes"}
    client.post(url(Student, "changelist"), action)
    assert (Student.objects.count(), Pair.objects.count()) == (23, 0)
    assert "Its students" in client.post(url(Company, "delete", 1), {"post": "yes"}).text


def test_records_can_be_added(client, admin, student):
    client.force_login(admin)
    for model, values in (
        (Student, {"alpha": "7", "class_year": YEAR}),
        (Company, {"number": 7, "battalion": 2}),
        (Pair, {"student_1": student.pk, "student_2": student.pk + 1}),
        (User, {"username": "kim", "roles": ["viewer"], "new_password": "a long phrase"}),
    ):
        count = model.objects.count()
        assert submit(client, url(model, "add"), **values).status_code == 302
        assert model.objects.count() == count + 1
    assert User.objects.get(username="kim").check_password("a long phrase")


def test_a_pair_is_refused_with_oneself_or_in_the_other_order(client, admin, student):
    client.force_login(admin)
    for other, words in ((student, "themselves"), (Pair.objects.get().student_2, "already a pair")):
        assert (
            words in submit(client, url(Pair, "add"), student_1=other.pk, student_2=student.pk).text
        )


def test_a_scenario_is_added_with_its_rules_and_pins_inline(client, planner, student):
    client.force_login(planner)
    rule = {
        "TOTAL_FORMS": 1,
        "0-measure": "count",
        "0-of": "students",
        "0-min": 3,
        "0-enabled": "on",
    }
    pin = {"TOTAL_FORMS": 1, "0-student": student.pk, "0-not_in": "2, 3"}
    inlines = {f"tolerances-{k}": v for k, v in rule.items()} | {
        f"pins-{k}": v for k, v in pin.items()
    }
    submit(client, url(Scenario, "add"), name="New", class_year=YEAR, **inlines)
    scenario = Scenario.objects.get()
    assert str(scenario.tolerances.get()) == "Number of students: at least 3"
    assert str(scenario.pins.get()) == "270001 avoids companies 2 and 3"
    assert portal_log(planner, channel="admin").events.get().pk == scenario.version


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"tolerances-0-min": 9}, "minimum 9 is above the maximum"),
        ({"tolerances-0-of": "studnts"}, "Did you mean"),
        ({"tolerances-0-companies": "one"}, "Give company numbers"),
        ({"pins-TOTAL_FORMS": 1, "pins-0-company": 2}, "has left"),
    ],
)
def test_a_bad_rule_or_pin_is_refused(client, planner, scenario, student, changes, words):
    Student.objects.filter(pk=student.pk).update(has_left=True)
    pinned = {"pins-0-student": student.pk} if "pins-0-company" in changes else {}
    client.force_login(planner)
    response = submit(client, url(Scenario, "change", scenario.pk), name="New", **changes, **pinned)
    assert words in response.text
    assert Scenario.objects.get().version == scenario.version


def test_only_an_admin_reaches_users_and_nobody_can_alter_history(client, curator, admin):
    client.force_login(curator)
    data = {"username": "curator", "roles": ["admin"], "is_active": "on"}
    assert client.post(url(User, "change", curator.pk), data).status_code == 403
    client.force_login(admin)
    assert client.post(url(Event, "delete", Event.objects.first().pk)).status_code == 403


def test_the_password_form_is_the_portals(client, curator):
    client.force_login(curator)
    assert client.get(reverse("admin:password_change")).url == reverse("password")


def test_the_login_is_the_portals_and_a_viewer_is_turned_away(client, viewer):
    assert client.get(reverse("admin:login")).url.startswith(reverse("login"))
    client.force_login(viewer)
    assert client.get(reverse("admin:index"), follow=True).status_code == 403
