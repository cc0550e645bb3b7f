"""Verdicts on a run and on a plan. Pages, the brief, files, commands and the API all use these."""

from dataclasses import dataclass
from math import isclose
from typing import Literal

from scenarios.files.blind import column_label
from scenarios.files.evenness import by_column, change_text
from solver import Audit, Options, Problem, Result
from solver.columns import Subject
from solver.evaluator.evenness import Evenness
from solver.goals import GOALS, goal_wishes, has_wishes
from solver.result import WishResult
from solver.wording import listing, number, sentence_case

Tone = Literal["good", "warn", "bad", "neutral"]

FINDERS = {"search": "BRP's own search found the plan.", "model": "The PuLP model found the plan."}
PROOFS = {
    "arithmetic": "The bound comes from counting.",
    "relaxed model": "The bound comes from a simplified PuLP model.",
    "full model": "The bound comes from the whole PuLP model.",
}
FEWEST_MATES = "Fewest old company-mates, proven"
UNCONFIRMED = "That does not yet confirm the plan: the solver needs a longer time limit."
WITHHELD = {
    "as even": "Confidential groups are not shown.",
    "less even": "Confidential groups are not shown.",
    "unknown": "Confidential groups are not compared here. Ask a colleague who may see them.",
}
MAY_BE_BROKEN = (
    "A confidential rule may be broken. A colleague with the confidential permission can tell."
)
LESSER_THAN_ALIKE = ("min", "pairs", "dev", "all")
# Terms of a goal that read a column without naming it.
IMPLIED_COLUMNS = {"varied_homes": "home_zip", "choices": "choices"}


@dataclass(frozen=True)
class RunVerdict:
    """How good the result is for its goal. `label` fits a badge; `text` stands alone."""

    tone: Tone
    label: str
    text: str
    time_may_help: bool = False


EDITED = RunVerdict(
    "neutral", "Edited by hand", "It was changed by hand, so it is not proven to be the best."
)
UPLOADED = RunVerdict("neutral", "Uploaded", "It was uploaded, so it is not proven to be the best.")


@dataclass(frozen=True)
class PlanVerdict:
    """Whether the plan keeps the rules, and how it compares with today's companies.

    `less_even` has a sentence for each group or average that `comparison` sums up.
    """

    tone: Tone
    heading: str
    comparison: str
    remark: str
    less_even: tuple[str, ...]


def run_verdict(result: Result, options: Options) -> RunVerdict:
    if result.status == "infeasible":
        return RunVerdict("bad", "Impossible", "Impossible: no plan can keep all of these rules.")
    if result.status == "no_plan":
        text = "Out of time: no plan that keeps every rule was found. One may still exist."
        return RunVerdict("warn", "Out of time", text, time_may_help=True)
    at_work = [term for term in result.wishes if not term.idle]
    has_terms = bool(result.wishes or result.found_by)
    if has_terms and not at_work:
        text = "This goal has nothing to work on here, so any plan within the rules would do."
        return RunVerdict("neutral", "Plan found", text)
    if not has_terms and result.status == "feasible":
        return _unproven_verdict_of_first_release(result, options)
    unproven = [term for term in at_work if not (term.proven or term.best_for_sizes)]
    if result.status == "optimal" and GOALS[options.goal].starts_from_plan and has_terms:
        label, claim = "Fewest moves proven", "No repair can move fewer."
    elif result.status == "optimal":
        label, claim = (
            "Proven best",
            "No plan can do better" + " on the goal" * bool(unproven) + ".",
        )
    elif not unproven:
        label, claim = "Best for these company sizes", "Other sizes might allow more even averages."
    elif at_work[0].kind == "fresh_faces" and at_work[0].proven:
        only_averages = all(term.kind == "even_average" for term in unproven)
        rest = "The averages are" if only_averages else "The rest is"
        text = f"{FEWEST_MATES}: {number(at_work[0].value)} pairs of them land together."
        text += f" {rest} the best that the search found."
        return RunVerdict("good", FEWEST_MATES, text, time_may_help=True)
    else:
        label, claim = "Best found", _bound_text(result, options)
    text = " ".join(filter(None, [f"{label}.", _objective_text(result, options), claim]))
    return RunVerdict("good", label, text, result.status != "optimal" and bool(unproven))


def _objective_text(result: Result, options: Options) -> str:
    first = result.wishes[0] if result.wishes else None
    if result.objective is None or (first and (first.idle or not first.from_goal)):
        return ""
    if first and GOALS[options.goal].starts_from_plan:
        return f"Students whose company this repair changes: {number(result.objective)}."
    return f"{sentence_case(GOALS[options.goal].objective_name)}: {number(result.objective)}."


def _bound_text(result: Result, options: Options) -> str:
    if result.bound is None or not _objective_text(result, options):
        return "A better plan may exist."
    if result.objective == result.bound:
        return "No plan can beat that. On the rest of the goal, a better plan may exist."
    side = "above" if result.bound > (result.objective or 0) else "below"
    return f"No plan can go {side} {number(result.bound)}."


def _unproven_verdict_of_first_release(result: Result, options: Options) -> RunVerdict:
    """Results stored by 1.0.0 have no terms, and read as they did then."""
    label, found = "Best found", "are the most even that the search found."
    text = f"{label}. {_objective_text(result, options)} {_bound_text(result, options)}"
    if options.goal == "all" and result.objective == result.bound:
        label, pairs = FEWEST_MATES, f"{number(result.objective or 0)} pairs"
        text = (
            f"No plan can have fewer than these {pairs} of old company-mates. The averages {found}"
        )
    elif options.goal == "dev" and not result.bound:
        text = f"{label}. The scores {found}"
    return RunVerdict("good", label, text, time_may_help=True)


def term_status(term: WishResult) -> str:
    if term.idle:
        return "Nothing to work on"
    if term.proven:
        return "Best possible"
    return "Best for these company sizes" if term.best_for_sizes else "Not proven"


def provenance(result: Result) -> list[str]:
    """Which step found the plan, what proves it, and what the PuLP model did."""
    said = [FINDERS.get(result.found_by or ""), PROOFS.get(result.proof or "")]
    if (model := result.model) and model.full:
        solved = f"{model.solver} worked on the whole PuLP model, {model.name}"
        bound = "no bound in time" if model.bound is None else f"the bound {number(model.bound)}"
        confirms = model.bound is not None and isclose(
            model.bound, result.objective or 0, abs_tol=1e-6
        )
        said.append(f"{solved}, and reached {bound}.")
        said.append("That confirms the plan's value." if confirms else UNCONFIRMED)
    elif model and result.found_by == "search":
        said.append(f"{model.solver} checked that it fits {model.name}, and tried no other plans.")
    return list(filter(None, said))


def plan_verdict(audit: Audit) -> PlanVerdict:
    worse, broken = audit.less_even, len(audit.breaches)
    said = [WITHHELD.get(audit.withheld or "", "")]
    if groups := len(audit.groups):
        even = sum(not line.uneven for line in audit.groups)
        said.insert(0, f"Groups that are even to within one student: {even:,} of {groups:,}.")
    if unasked := by_column(line for line in worse if not line.asked):
        said.append(f"To have the solver even out {listing(unasked)}, add a rule or a wish.")
    tone: Tone = "warn" if worse or audit.withheld == "less even" else "good"
    heading = "The plan keeps every rule"
    if [breach.text for breach in audit.breaches] == [MAY_BE_BROKEN]:
        tone, heading = "warn", "The plan may break a rule"
    elif broken:
        tone, places = "bad", "place" if broken == 1 else "places"
        heading = f"The plan breaks the rules in {broken:,} {places}"
    remark, worst_first = " ".join(filter(None, said)), sorted(worse, key=_loss, reverse=True)
    return PlanVerdict(
        tone, heading, _comparison(audit), remark, tuple(map(change_text, worst_first))
    )


def _comparison(audit: Audit) -> str:
    hidden = ["a confidential group"] * (audit.withheld == "less even")
    if worse := [*by_column(audit.less_even), *hidden]:
        return f"It is less even than today in {listing(worse)}."
    if not any(line.today for line in audit.evenness):
        return ""
    return f"Nothing {'shown ' * (audit.withheld == 'unknown')}is less even than today."


def _loss(line: Evenness) -> tuple[bool, float]:
    """Averages, then the groups whose range has widened by the most students."""
    return line.kind == "average", line.plan.gap - (line.today or line.plan).gap


def advice_text(problem: Problem, options: Options, audit: Audit) -> str:
    """Names `alike` where it has the same aims as the goal, and would spread what is uneven."""
    uneven = by_column(line for line in audit.groups if line.asked and line.uneven)
    if not uneven or has_wishes(problem) or options.goal not in LESSER_THAN_ALIKE:
        return ""
    return (
        f'The goal "{GOALS["alike"].title}" (alike) seeks the fewest pairs of old '
        f"company-mates, and then spreads {listing(uneven)} as evenly as the rules allow."
    )


def bearing_text(problem: Problem, options: Options | None) -> str:
    """Which columns had a bearing on the plan. Without `options`, only the rules are known."""
    wishes = (*goal_wishes(problem, options), *problem.wishes) if options else ()
    named = [rule.of for rule in problem.rules]
    named += [wish.of or IMPLIED_COLUMNS.get(wish.kind, "students") for wish in wishes]
    named += ["stay_in_battalion"] * bool(problem.tied) + ["former_companies"] * problem.no_return
    columns = {Subject.parse(of).key: Subject.parse(of).column for of in named}
    used = sorted(
        (column_label(name) for key, name in columns.items() if key != "students"), key=str.lower
    )
    said = f"Columns with a bearing on the plan: {', '.join(['current company', *used])}."
    if options is None:
        said = f"Columns that the rules name: {', '.join(used) or 'none'}."
    if problem.blind:
        return f"{said} Never seen by the solver: {', '.join(map(column_label, problem.blind))}."
    return said
