"""The page on which a scenario is tuned and solved. It is one form: Solve saves it first."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from scenarios.access import Permission, sees_confidential
from scenarios.history.versions import scenario_as_of
from scenarios.models import Publication, Scenario
from scenarios.operations.checks import fresh
from scenarios.operations.errors import Invalid, OperationError, Stale
from scenarios.operations.scenarios import update_scenario
from scenarios.pages.responses import FORM, POST, PageRequest, errors_into, page
from scenarios.pages.runs.moves_by_hand import solve
from scenarios.pages.scenario import buttons
from scenarios.pages.scenario.brigade_rules import BRIGADE_RULES
from scenarios.pages.scenario.drafts import Draft, merged
from scenarios.pages.scenario.forms import TIGHTNESS
from scenarios.pages.scenario.goal_choices import goals_on_offer
from scenarios.pages.scenario.rule_table import RuleTable, rule_table
from scenarios.pages.scenario.state import Editor, settings_form
from scenarios.pages.scenario.subjects import subjects_of
from scenarios.pages.scenario.summary import rule_summary
from scenarios.pages.scenario.typed_rules import TypedRule, typed_rules
from scenarios.pages.scenario.wish_choices import listed_ranks, wishes_on_offer
from scenarios.pages.scenario.wish_order import ranks_of
from solver.goals import GOALS
from solver.wording import listing, score_name

NOT_SAVED = "Nothing was saved or solved. Correct what is marked below."


@page(Permission.READ, methods=FORM)
def scenario(request: PageRequest, pk: int) -> HttpResponse:
    editor = _editor(request, pk)
    if request.method == "POST":
        action, _, argument = request.POST.get("action", "save").partition(":")
        if action in buttons.RULE_BUTTONS:
            buttons.change_rules(editor, request.POST, action, argument)
        elif action.startswith("wish-"):
            buttons.change_wishes(editor, request.POST, action.removeprefix("wish-"), argument)
        elif saved := _save(request, editor):
            return _after_saving(request, saved, action)
    return render(request, "scenario/scenario.html", _context(request, editor))


@page(Permission.PLAN, methods=POST)
def check(request: PageRequest, pk: int) -> HttpResponse:
    """The figures and warnings for what is typed. Nothing is saved."""
    editor, confidential = _editor(request, pk), sees_confidential(request.user)
    draft = editor.draft
    context = _checked(draft, rule_table(draft, editor.rules, confidential), confidential)
    return render(request, "scenario/check.html", context)


def _editor(request: PageRequest, pk: int) -> Editor:
    found = get_object_or_404(Scenario, pk=pk)
    if request.method != "POST":
        rules = [TypedRule.spelling(each.entry) for each in found.tolerances.all()]
        return Editor(found, settings_form(None, found), rules)
    request.actor.require(Permission.PLAN)
    return Editor(
        found,
        settings_form(request.POST, found),
        typed_rules(request.POST),
        unfolded=bool(request.POST.get("unfolded")),
    )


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
    editor.scenario, editor.form = now, settings_form(None, now)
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


def _checked(draft: Scenario, table: RuleTable, confidential: bool) -> dict[str, object]:
    """The parts of the page that follow every keystroke."""
    goal = draft.options.goal
    summary = rule_summary(table.problem.varied(rules=table.live_rules), goal, confidential)
    return {"table": table, "goal": GOALS[goal], "summary": summary}


def _context(request: PageRequest, editor: Editor) -> dict[str, object]:
    confidential, shown, draft = sees_confidential(request.user), editor.scenario, editor.draft
    table = rule_table(draft, editor.rules, confidential)
    for row, fault in editor.refused.items():
        table.rows[row].fault = fault
    editable, problem = request.actor.can(Permission.PLAN) and not shown.archived, table.problem
    in_effect = Publication.objects.filter(class_year=shown.class_year_id).exclude(
        effective_at=None
    )
    return _checked(draft, table, confidential) | {
        "scenario": shown,
        "editor": editor,
        "form": editor.form,
        "editable": editable,
        "unfolded": editor.unfolded or any(row.fault or row.conflicts for row in table.rows),
        "goals": goals_on_offer(problem, draft.goal),
        "ranks": listed_ranks(problem, ranks_of(draft.wish_list, editor.rules), table.rows),
        "wishes_on_offer": wishes_on_offer(problem) if editable and problem.students else [],
        "has_earlier_years": in_effect.exists(),
        "weighted": listing(score_name(score) for score, weight in draft.weights.items() if weight),
        "tightnesses": TIGHTNESS,
        "brigade_rules": BRIGADE_RULES,
        "subjects": subjects_of(problem, confidential) if editable else [],
        "latest_run": shown.runs.values_list("pk", flat=True).first(),
    }
