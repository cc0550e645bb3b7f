"""The buttons that add, remove and reorder. They change the page, and save nothing."""

from django.core.exceptions import BadRequest
from django.http import QueryDict

from scenarios.files.rule_tables import WISH_KEYS
from scenarios.operations.scenarios import suggested_rules
from scenarios.pages.scenario import wish_order
from scenarios.pages.scenario.brigade_rules import with_brigade_rule
from scenarios.pages.scenario.state import Editor, settings_form
from scenarios.pages.scenario.subjects import starting_rule
from scenarios.pages.scenario.typed_rules import TypedRule
from scenarios.queries.problems import scenario_problem
from solver import Rule, Wish
from solver.goals import GOALS, goal_wishes
from solver.rule_checks import rule_fault
from solver.terms import WISH_KINDS
from solver.validation import MAX_RULES

RULE_BUTTONS = ("add", "remove", "suggest", "brigade")


def change_rules(editor: Editor, data: QueryDict, action: str, argument: str) -> None:
    editor.unfolded = True
    if action == "suggest":
        editor.rules = list(map(TypedRule.spelling, suggested_rules(editor.draft, argument)))
    elif action == "brigade":
        editor.rules = with_brigade_rule(editor.draft, editor.rules, argument)
    elif action == "remove":
        editor.rules = [rule for row, rule in enumerate(editor.rules) if str(row) != argument]
    elif (key := data.get("subject")) and len(editor.rules) < MAX_RULES:
        problem, measure = scenario_problem(editor.draft, rules=()), data.get("measure")
        rule = starting_rule(problem, key, share=measure == "share")
        if measure == "never_alone" and rule.measure == "count" and not rule.is_size:
            rule = Rule("count", rule.of, never_alone=True)
        editor.added = len(editor.rules)
        editor.rules.append(TypedRule.spelling(rule))


def change_wishes(editor: Editor, data: QueryDict, action: str, argument: str) -> None:
    data, ranks = data.copy(), wish_order.ranks_of(editor.wishes, editor.rules)
    if action == "add":
        kind, _, of = data.get("new_wish", "").partition("|")
        if kind not in WISH_KINDS:
            raise BadRequest("There is no such wish.")
        ranks = ranks or _goal_as_wishes(editor, data)
        if kind == "few_moves":
            data["may_stay"] = "on"
        editor.rank, editor.focus = wish_order.add(ranks, Wish(kind, of or None)), "add"
    elif action == "rule":
        rows = {str(row): row for row in range(len(editor.rules))}
        if argument not in rows:
            raise BadRequest("There is no such rule.")
        if editor.rules[row := rows[argument]]["priority"]:
            ranks = [[item for item in rank if item != row] for rank in ranks]
        else:  # it was a must, so it comes before all that was only wished for
            ranks = [[row], *(ranks or _goal_as_wishes(editor, data))]
    else:
        editor.rank = wish_order.rearrange(ranks, action, argument)
        editor.focus = _focus(ranks, editor.rank, argument if action == "move" else "")
    wishes, editor.rules = wish_order.numbered(ranks, editor.rules)
    for key in WISH_KEYS:
        data.setlist(f"wishes-{key}", [str(getattr(wish, key) or "") for wish in wishes])
    editor.form = settings_form(data, editor.scenario)


def _goal_as_wishes(editor: Editor, data: QueryDict) -> wish_order.Ranks:
    """Under another goal a wish would only break ties, so the goal becomes a list of wishes."""
    draft = editor.draft
    goal = GOALS[draft.options.goal]
    if goal.starts_from_plan or not goal.seeks:
        return []
    entries = [rule.entry for rule in editor.rules if not rule.mistake]
    problem = scenario_problem(draft, [entry.rule for entry in entries if entry.enabled])
    data["goal"] = "wishes"
    data["may_stay"] = "" if problem.must_leave(draft.options.goal) else "on"
    if not problem.students or not problem.companies:
        return []
    usable = problem.varied(rules=tuple(r for r in problem.rules if not rule_fault(r, problem)))
    return wish_order.ranks_of(goal_wishes(usable.blinded(), draft.options), ())


def _focus(ranks: wish_order.Ranks, place: int, move: str) -> str:
    """The arrow that was pressed, so that pressing it again moves the same wish further."""
    left = len(list(filter(None, ranks)))
    if left < 2 or place >= left:
        return "add"
    went_down = move and int(move.partition(".")[0]) < place
    return "down" if place == 0 or (went_down and place < left - 1) else "up"
