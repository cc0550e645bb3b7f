from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from scenarios.access import COMMAND, Forbidden
from scenarios.history.log import portal_log
from scenarios.models import Company, Event, Pair, Sport, Student, Upload
from scenarios.operations.errors import ConflictError, Invalid
from scenarios.operations.imports import Source, preview_import
from scenarios.operations.uploads import store_upload, upload_job
from tests.portal import RARE_RACE, YEAR, acting, import_text, job_of, make_user, small_roster


def student(alpha):
    return Student.objects.get(alpha=alpha)


def test_an_import_creates_what_it_names_as_one_entry(curator):
    done = import_text(acting(curator), small_roster())
    assert done.counts == {"new": 24, "changed": 0, "unchanged": 0, "missing": 0}
    assert (done.new_classes, done.new_sports) == ([YEAR], ["Rugby"])
    assert list(Company.objects.values_list("battalion", flat=True)) == [1, 1, 1, 1, 1, 2]
    fifth = student("270005")
    assert (fifth.prt, fifth.sapr_guide, fifth.extra) == ("85.5", True, {"major": "History"})
    assert fifth.sports.get().name == "Rugby"
    [entry] = portal_log(curator).entries()
    assert (entry.channel, entry.count) == ("import", 1 + 2 + 6 + 24 + 1 + 4)


def test_importing_the_same_file_again_changes_nothing(small_class, admin):
    entries = Event.objects.count()
    assert import_text(acting(admin), small_roster()).counts["unchanged"] == 24
    assert Event.objects.count() == entries


def test_a_preview_shows_old_and_new_values_and_stores_nothing(small_class, curator):
    text = "alpha,aom,Major,sports\n270001,9,Art,crew\n270002,2,Physics,\n279000,3,,"
    entries = Event.objects.count()
    preview = preview_import(acting(curator), job_of(text))
    assert preview.counts == {"new": 1, "changed": 1, "unchanged": 1, "missing": 22}
    assert [(c.label, c.before_text, c.after_text) for c in preview.changed[0].changes] == [
        ("AOM", "1", "9"),
        ("Major", "History", "Art"),
        ("Sports", "none", "crew"),
    ]
    assert preview.new[0].class_year == YEAR
    assert (Event.objects.count(), Student.objects.count()) == (entries, 24)


def test_only_the_columns_in_the_file_are_touched(small_class, curator):
    import_text(acting(curator), "alpha,mom,club\n270005,,Chess")
    fifth = student("270005")
    assert (fifth.mom, fifth.aom, fifth.company_id, fifth.sports.count()) == ("", "5", 5, 1)
    assert fifth.extra == {"major": "History", "club": "Chess"}


def test_sports_are_replaced_and_matched_whatever_their_case(small_class, curator):
    import_text(acting(curator), "alpha,sports\n270005,Crew\n270001,RUGBY;Crew")
    assert [sport.name for sport in student("270005").sports.all()] == ["Crew"]
    assert (student("270001").sports.count(), Sport.objects.count()) == (2, 2)


def test_every_bad_row_is_listed_and_nothing_is_stored(curator):
    rows = "\n".join(f"{n},{YEAR},{'x' if n else 1}" for n in range(1001))
    with pytest.raises(Invalid) as caught:
        import_text(acting(curator), f"alpha,class_year,aom\n{rows}")
    assert [(f.row, f.field) for f in caught.value.faults] == [(n, "aom") for n in range(3, 1003)]
    assert not Student.objects.exists()


def test_a_bad_pairs_file_stops_the_roster_too(curator):
    with pytest.raises(Invalid, match=r"pairs\.csv, row 2"):
        import_text(acting(curator), small_roster(), "alpha_1,alpha_2\n270001,999")
    assert not Student.objects.exists()


def test_a_complete_file_marks_the_missing_as_left_and_brings_back_the_rest(small_class, curator):
    import_text(acting(curator), small_roster(2028))
    import_text(acting(curator), small_roster(students=22), mark_missing=True)
    assert [s.alpha for s in Student.objects.filter(has_left=True)] == ["270023", "270024"]
    assert "270023 and 270024" in import_text(acting(curator), small_roster()).warnings[0]
    import_text(acting(curator), small_roster(), mark_missing=True)
    assert not Student.objects.filter(has_left=True).exists()


def test_a_file_without_class_years_takes_the_given_one_or_says_which(curator):
    import_text(acting(curator), "alpha\nA", class_year=2031)
    done = import_text(acting(curator), "alpha\nB")
    assert (student("A").class_year_id, student("B").class_year_id) == (2031, timezone.now().year)
    assert "without a class year" in done.warnings[0]


def test_an_alpha_that_lost_its_zeros_is_not_a_second_student(curator):
    import_text(acting(curator), "alpha,aom\n007,1", class_year=YEAR)
    done = import_text(acting(curator), "alpha,aom\n7,2")
    assert list(Student.objects.values_list("alpha", "aom")) == [("007", "2")]
    assert "7 as 007" in done.warnings[0]


def test_a_home_town_is_located_when_its_code_is_stored(curator):
    done = import_text(acting(curator), "alpha,home_zip\nA,94103\nB,09012", class_year=YEAR)
    assert (round(student("A").home_latitude), student("B").home_latitude) == (38, None)
    assert "military" in done.warnings[0]


def test_a_curator_cannot_test_a_guess_at_a_race_or_a_pair(small_class, curator):
    def seen(race, partner):
        text, pairs = f"alpha,race\n270001,{race}", f"alpha_1,alpha_2\n270001,{partner}"
        return import_text(acting(curator), text, pairs), portal_log(curator).entries()

    assert seen(RARE_RACE, "270006") == seen("Asian", "270007")
    assert (student("270001").race, Pair.objects.count()) == ("Asian", 2)


def test_pairs_alone_are_merged_in_either_order(small_class, admin):
    text = "alpha_1,alpha_2,kind\n270006,270001,together\n270002,270003,"
    counts = import_text(acting(admin), pairs=text).pairs
    assert (counts.listed, counts.new, counts.changed) == (2, 1, 1)
    assert [pair.kind for pair in Pair.objects.all()] == ["together", "apart"]


def test_an_import_writes_in_bulk(db):
    with CaptureQueriesContext(connection) as queries:
        import_text(COMMAND, small_roster(students=600))
    assert len(queries) < 100


def test_an_upload_is_kept_for_a_while_and_for_its_uploader_alone(curator, planner):
    source = Source("roster.csv", b"alpha\n1")
    key = store_upload(acting(curator), source, None).pk
    assert upload_job(acting(curator), key).roster == source
    with pytest.raises(ConflictError):
        upload_job(acting(make_user("curator", username="other")), key)
    with pytest.raises(Forbidden):
        store_upload(acting(planner), source, None)
    Upload.objects.update(created_at=timezone.now() - timedelta(days=1))
    store_upload(acting(curator), source, None)
    assert not Upload.objects.filter(pk=key).exists()
