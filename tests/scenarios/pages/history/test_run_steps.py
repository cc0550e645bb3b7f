from scenarios.access import COMMAND
from scenarios.operations.lifecycle import claim_run, fail_run
from scenarios.operations.runs import start_comparison
from tests.portal import solve_run
from tests.screens import Browser


def lines(page):
    return [line for line in page.one("ol", css="timeline").all("li") if line.all("h2")]


def test_a_runs_three_entries_are_one_line_that_leads_to_its_plan(viewer, scenario, plan):
    browser, run = Browser(viewer), plan.run_id
    for page in (browser.read("history"), browser.read("scenario-history", scenario.pk)):
        (line,) = [line for line in lines(page) if f"run {run}" in line.text]
        assert f"Started run {run}" in line.text
        assert f"Finished run {run}" in line.text
        assert line.all("a", href=f"/plans/{plan.pk}/")
    assert "Began solving" in browser.read("history", channel="worker").text
    assert b"Began solving" in browser.fetch("history-export").getvalue()


def test_a_comparison_is_one_line_and_a_failure_keeps_its_own(viewer, scenario):
    for run in start_comparison(COMMAND, scenario)[:2]:
        solve_run(run)
    failed = claim_run("test")
    fail_run(failed, "It broke.")
    newest, comparison, *_ = lines(Browser(viewer).read("history"))
    assert f"Run {failed.pk} failed" in newest.text
    assert comparison.text.count("Finished run") == 2
