"""The page on which a scenario is tuned and solved. It is one form: Solve saves it first."""

from copy import copy
from dataclasses import dataclass, field

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scenarios.access import Permission, sees_confidential
from scenarios.history.entries import Entry
from scenarios.history.versions import scenario_as_of
from scenarios.models import Scenario
from scenarios.operations.checks import fresh
from scenarios.operations.errors import Invalid, OperationError, Stale
from scenarios.operations.scenarios import suggested_rules, update_scenario
from scenarios.pages.responses import FORM, POST, PageRequest, errors_into, page
from scenarios.pages.runs.moves_by_hand import solve
from scenarios.pages.scenario.brigade_rules import BRIGADE_RULES, with_brigade_rule
from scenarios.pages.scenario.drafts import Draft, merged
from scenarios.pages.scenario.forms import TIGHTNESS, SettingsForm, goal_cards
from scenarios.pages.scenario.rule_table import rule_table
from scenarios.pages.scenario.subjects import class_scores, starting_rule, subjects_of
from scenarios.pages.scenario.typed_rules import TypedRule, typed_rules
from scenarios.queries.problems import scenario_problem
from solver.validation import MAX_RULES

NOT_SAVED = "Nothing was saved or solved. Correct what is marked below."


@dataclass
class Editor:
    """What is on the page. `refused` holds the faults of a save by row, counted from 0."""

    scenario: Scenario
    form: SettingsForm
    rules: list[TypedRule]
    refused: dict[int, str] = field(default_factory=dict)
    colleagues_changes: list[Entry] | None = None
    added: int | None = None

    @property
    def draft(self) -> Scenario:
        """The scenario with those of the typed settings that are valid."""
        draft = copy(self.scenario)
        if self.form.is_bound:
            self.form.is_valid()
            for name, value in self.form.values.items():
                setattr(draft, name, value)
        return draft


@page(Permission.READ, methods=FORM)
def scenario(request: PageRequest, pk: int) -> HttpResponse:
    editor = _editor(request, pk)
    if request.method == "POST":
        action, _, argument = request.POST.get("action", "save").partition(":")
        if action in ("add", "remove", "suggest", "brigade"):
            _change_rows(request, editor, action, argument)
        elif saved := _save(request, editor):
            return _after_saving(request, saved, action)
    return render(request, "scenario/scenario.html", _context(request, editor))


@page(Permission.PLAN, methods=POST)
def check(request: PageRequest, pk: int) -> HttpResponse:
    """The figures and warnings for what is typed. Nothing is saved."""
    editor = _editor(request, pk)
    table = rule_table(editor.draft, editor.rules, sees_confidential(request.user))
    return render(request, "scenario/check.html", {"table": table})


def _editor(request: PageRequest, pk: int) -> Editor:
    found = get_object_or_404(Scenario, pk=pk)
    if request.method != "POST":
        rules = [TypedRule.spelling(each.entry) for each in found.tolerances.all()]
        return Editor(found, _settings_form(None, found), rules)
    request.actor.require(Permission.PLAN)
    return Editor(found, _settings_form(request.POST, found), typed_rules(request.POST))


def _settings_form(data: object, shown: Scenario) -> SettingsForm:
    return SettingsForm(data, shown, class_scores(shown.class_year_id))


def _change_rows(request: PageRequest, editor: Editor, action: str, argument: str) -> None:
    if action == "suggest":
        editor.rules = list(map(TypedRule.spelling, suggested_rules(editor.draft, argument)))
    elif action == "brigade":
        editor.rules = with_brigade_rule(editor.draft, editor.rules, argument)
    elif action == "remove":
        editor.rules = [rule for row, rule in enumerate(editor.rules) if str(row) != argument]
    elif (key := request.POST.get("subject")) and len(editor.rules) < MAX_RULES:
        problem = scenario_problem(editor.draft, rules=())
        rule = starting_rule(problem, key, share=request.POST.get("measure") == "share")
        editor.added = len(editor.rules)
        editor.rules.append(TypedRule.spelling(rule))


def _save(request: PageRequest, editor: Editor) -> Scenario | None:
    form = editor.form
    if not form.is_valid() or any(rule.mistake for rule in editor.rules):
        form.add_error(None, NOT_SAVED)
        return None
    with errors_into(form):
        try:
            return update_scenario(
                request.actor,
                editor.scenario,
                form.values,
                rules=[rule.entry for rule in editor.rules],
                version=form.cleaned_data["version"],
                reason=form.cleaned_data["reason"],
            )
        except Stale as error:
            _take_in_changes(request, editor, error)
        except Invalid as error:
            editor.refused = {fault.row - 1: fault.message for fault in error.faults if fault.row}
            form.add_error(None, NOT_SAVED)
            if not editor.refused:
                raise
    return None


def _take_in_changes(request: PageRequest, editor: Editor, stale: Stale) -> None:
    said, now = editor.form.cleaned_data, fresh(editor.scenario)
    mine = Draft(editor.form.values, [rule.entry for rule in editor.rules])
    theirs = Draft(
        {name: getattr(now, name) for name in mine.settings},
        [each.entry for each in now.tolerances.all()],
    )
    then = scenario_as_of(request.user, now, said["version"])
    opened = Draft(then.settings, [each.entry for each in then.tolerances]) if then else theirs
    settings, editor.rules = merged(opened, mine, theirs)
    for name, value in settings.items():
        setattr(now, name, value)
    editor.scenario, editor.form = now, _settings_form(None, now)
    editor.form.initial = {**editor.form.initial, "reason": said["reason"]}
    editor.colleagues_changes = stale.entries


def _after_saving(request: PageRequest, saved: Scenario, action: str) -> HttpResponse:
    try:
        if action in ("solve", "compare"):
            return solve(request, saved, compare=action == "compare")
        messages.success(request, "The scenario is saved.")
    except OperationError as error:
        messages.error(request, f"The scenario is saved, but it could not be run. {error}")
    return redirect("scenario", saved.pk)


def _context(request: PageRequest, editor: Editor) -> dict[str, object]:
    confidential, shown = sees_confidential(request.user), editor.scenario
    table = rule_table(editor.draft, editor.rules, confidential)
    for row, fault in editor.refused.items():
        table.rows[row].fault = fault
    editable = request.actor.can(Permission.PLAN) and not shown.archived
    return {
        "scenario": shown,
        "editor": editor,
        "form": editor.form,
        "table": table,
        "editable": editable,
        "goals": goal_cards(shown.goal),
        "tightnesses": TIGHTNESS,
        "brigade_rules": BRIGADE_RULES,
        "subjects": subjects_of(table.problem, confidential) if editable else [],
        "latest_run": shown.runs.values_list("pk", flat=True).first(),
    }
