import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from scenarios.access import COMMAND
from scenarios.models import Event, Run, Scenario
from scenarios.operations.scenarios import update_scenario
from solver import Rule
from tests.html_forms import fields_of, submit, visitor, words
from tests.portal import RARE_RACE, SMALL_RULES, import_small_class, import_text

SIZE, GUIDES, AOM = 0, 1, 5


@pytest.fixture
def client(planner):
    return visitor(planner)


@pytest.fixture
def url(scenario):
    return f"/scenarios/{scenario.pk}/"


def with_cell(page, name, row, text):
    values = fields_of(page)[name]
    values[row] = text
    return {name: values}


def rules_of(scenario):
    return [each.rule for each in scenario.tolerances.filter(enabled=True)]


def checked(client, url, name, row, text):
    page = client.get(url)
    typed = fields_of(page) | with_cell(page, name, row, text)
    return client.post(f"{url}check/", typed).context["table"]


def test_a_new_scenario_starts_from_suggestions(client, small_class):
    submit(client, "/scenarios/new/?class=2027", goal="dev", tightness="tight")
    made = Scenario.objects.get()
    assert (made.goal, made.weights) == ("dev", {"aom": 0.5, "mom": 0.5})
    assert rules_of(made)[0] == Rule("count", "students", 4, 4)


def test_a_class_without_ranks_is_balanced_on_the_scores_it_has(client):
    import_text(COMMAND, "alpha,class_year,company,ses\n1,2030,1,-0.5\n2,2030,2,2.5")
    submit(client, "/scenarios/new/?class=2030")
    assert Scenario.objects.get().weights == {"ses": 1}


def test_suggestions_wait_for_companies_rather_than_come_out_empty(client):
    import_text(COMMAND, "alpha,class_year,aom\n1,2030,1\n2,2030,2")
    assert "Set up the companies first" in words(submit(client, "/scenarios/new/?class=2030"))
    assert not Scenario.objects.exists()


def test_a_faulty_rules_file_makes_no_scenario(client, small_class):
    file = SimpleUploadedFile("r.toml", b'[[rule]]\nmeasure = "average"\nof = "aoom"\nmin = 1')
    answer = submit(client, "/scenarios/new/?class=2027", rules_file=file)
    assert "aoom" in answer.context["form"].errors["rules_file"][0]
    assert not Scenario.objects.exists()


def test_an_exported_rules_file_makes_the_same_rules(client, url, scenario):
    file = SimpleUploadedFile("r.toml", client.get(f"{url}rules.toml").content)
    update_scenario(COMMAND, scenario, rules=())
    submit(client, f"{url}import/", rules_file=file)
    assert tuple(rules_of(scenario)) == SMALL_RULES


def test_each_rule_stands_beside_the_class_wide_value_and_todays_range(client, url):
    rows = client.get(url).context["table"].rows
    assert (rows[GUIDES].class_wide, rows[GUIDES].today) == ("8", "1 to 2")
    assert (rows[AOM].class_wide, rows[AOM].today) == ("12.5", "10 to 15")


def test_saving_an_untouched_page_changes_nothing(client, url, scenario):
    awkward = [Rule("average", "aom", 1e-7, 123456.7890123, (1, 2, 3, 5), brigade=True)]
    values = {
        "notes": "Two\nlines",
        "weights": {"aom": 1 / 3, "gone": 0.0},
        "companies": [1, 2, 3, 5],
    }
    update_scenario(COMMAND, scenario, values, rules=awkward)
    before = Event.objects.count()
    assert "The scenario is saved" in words(submit(client, url))
    assert Event.objects.count() == before


def test_counting_warns_of_an_unsaved_limit(client, url, scenario):
    table = checked(client, url, "rule_min", GUIDES, "2")
    said = "8 SAPR guides cannot give 6 companies 2 each; that takes 12."
    assert [row.conflicts for row in table.rows if row.conflicts] == [[said]]
    assert tuple(rules_of(scenario)) == SMALL_RULES


def test_a_goal_that_the_roster_cannot_serve_is_warned_of(client, url):
    typed = fields_of(client.get(url)) | {"goal": "hometown"}
    assert "Add US ZIP codes" in words(client.post(f"{url}check/", typed))


def test_a_rule_that_is_switched_off_does_not_shift_the_warnings_of_the_others(client, url):
    page = client.get(url)
    typed = fields_of(page) | with_cell(page, "rule_min", AOM, "13") | {"rule_enabled": [AOM]}
    rows = client.post(f"{url}check/", typed).context["table"].rows
    assert [bool(row.conflicts) for row in rows] == [False] * AOM + [True]


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("rule_min", "lots", "Write a number such as"),
        ("rule_min", "nan", "Write a number such as"),
        ("rule_min", "9", "above the maximum"),
        ("rule_companies", "99", "no company 99"),
        ("rule_companies", "a few", "Give company numbers"),
    ],
)
def test_a_faulty_rule_is_marked_and_stays_as_typed(client, url, scenario, name, text, said):
    assert said in checked(client, url, name, SIZE, text).rows[SIZE].fault
    answer = submit(client, url, action="solve", **with_cell(client.get(url), name, SIZE, text))
    assert said in answer.context["table"].rows[SIZE].fault
    assert fields_of(answer)[name][SIZE] == text
    assert tuple(rules_of(scenario)) == SMALL_RULES
    assert not Run.objects.exists()


def test_a_faulty_advanced_setting_opens_its_section(client, url):
    answer = submit(client, url, time_limit="1e9")
    assert "time limit may be at most" in words(answer)
    assert answer.context["form"].advanced_is_wrong


@pytest.mark.parametrize(
    ("subject", "measure", "rule"),
    [
        ("group|major:*", "count", Rule("count", "major:*", max=3)),
        ("group|major:History", "share", Rule("share", "major:History", 40, 60)),
        ("score|mom", "count", Rule("average", "mom", 9, 16)),
    ],
)
def test_an_added_rule_starts_with_limits_and_waits_for_a_save(
    client, url, scenario, subject, measure, rule
):
    added = submit(client, url, action="add", subject=subject, measure=measure)
    assert tuple(rules_of(scenario)) == SMALL_RULES
    submit(client, url, added)
    assert rules_of(scenario) == [*SMALL_RULES, rule]


def test_rules_are_removed_switched_off_and_replaced_by_suggestions(client, url, scenario):
    submit(client, url, submit(client, url, action="remove:0"), rule_enabled=[0])
    assert (scenario.tolerances.count(), rules_of(scenario)) == (5, [SMALL_RULES[GUIDES]])
    submit(client, url, submit(client, url, action="suggest:tight"))
    assert rules_of(scenario)[0] == Rule("count", "students", 4, 4)


def test_a_rule_across_the_brigade_counts_the_other_classes(client, url):
    import_small_class(COMMAND, 2028)
    page = client.get(url)
    typed = fields_of(page) | with_cell(page, "rule_min", GUIDES, "2") | {"rule_brigade": [GUIDES]}
    row = client.post(f"{url}check/", typed).context["table"].rows[GUIDES]
    assert (row.class_wide, row.today, row.conflicts) == ("16", "2 to 4", [])


def test_race_is_not_narrowed_to_one_student_without_the_permission(client, url, scenario, admin):
    assert RARE_RACE not in client.get(url).text
    update_scenario(COMMAND, scenario, rules=[Rule("count", f"race:{RARE_RACE}", 0, 1, (1,))])
    seen = [each.get(url).context["table"].rows[0].today for each in (client, visitor(admin))]
    assert seen == ["0 to 1", "1"]


def test_solve_saves_what_is_typed_first(client, url, scenario):
    typed = with_cell(client.get(url), "rule_max", SIZE, "6")
    answer = submit(client, url, action="solve", goal="min", seed=7, **typed)
    run = Run.objects.get()
    assert (run.goal, run.seed, rules_of(scenario)[SIZE].max) == ("min", 7, 6)
    assert "next in the queue" in words(answer)


def test_a_run_that_cannot_start_still_saves_the_scenario(client, url, settings):
    settings.BRP_MAX_QUEUED_RUNS = 2
    answer = submit(client, url, action="compare", name="Kept")
    assert "saved, but it could not be run" in words(answer)
    assert (Scenario.objects.get().name, Run.objects.count()) == ("Kept", 0)


def test_one_button_runs_the_main_goals_for_comparison(client, url):
    answer = submit(client, url, action="compare")
    assert {run.goal for run in Run.objects.all()} == {"alike", "min", "dev", "pairs", "all"}
    assert answer.redirect_chain[0][0] == f"/compare/?batch={Run.objects.first().batch}"


def test_a_stale_save_is_refused_and_loses_nobodys_changes(client, url, scenario):
    opened, theirs = client.get(url), Rule("count", "students", 2, 5)
    extra = Rule("count", "major:*", max=3)
    update_scenario(COMMAND, scenario, {"seed": 5}, rules=[theirs, *SMALL_RULES[1:], extra])
    mine = with_cell(opened, "rule_max", AOM, "21")
    refused = submit(client, url, opened, action="solve", name="Mine", **mine)
    assert "Minimum from 3 to 2" in words(refused)
    assert (Scenario.objects.get().name, Run.objects.count()) == ("Spring shuffle", 0)
    submit(client, url, refused)
    scenario.refresh_from_db()
    assert (scenario.name, scenario.seed) == ("Mine", 5)
    assert rules_of(scenario) == [theirs, *SMALL_RULES[1:AOM], Rule("average", "aom", 5, 21), extra]


def test_a_damaged_table_is_a_bad_request(client, url):
    assert submit(client, url, rule_of=["students"]).status_code == 400


def test_pins_are_added_checked_and_removed(client, url, scenario):
    pins = f"{url}pins/"
    assert "no company 40" in words(submit(client, pins, student="270002", company="40"))
    submit(client, pins, student="270002", kind="avoid", company="3, 4")
    assert str(scenario.pins.get()) == "270002 avoids companies 3 and 4"
    client.post(f"/pins/{scenario.pins.get().pk}/remove/")
    assert not scenario.pins.exists()


def test_an_archived_scenario_can_be_cloned_but_not_solved(client, url):
    archived = client.post(f"{url}archive/", {"archived": "yes"}, follow=True)
    assert 'value="solve"' not in archived.text
    assert "Spring shuffle" not in words(client.get("/scenarios/"))
    assert 'value="solve"' in client.post(f"{url}clone/", follow=True).text
