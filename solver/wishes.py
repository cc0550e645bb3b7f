"""The one check of a wish, and the warnings about wishes that can have little or no effect."""

from collections.abc import Iterator
from difflib import get_close_matches

from solver.columns import SPORT_COLUMNS, Subject
from solver.errors import InputError
from solver.goals import stages_of
from solver.options import Options
from solver.problem import REQUEST_KINDS, Problem, Wish
from solver.rule_checks import FieldFault, blind_fault, column_fault, priority_fault
from solver.spreads import spread_groups
from solver.terms import WISH_KINDS
from solver.terms.friends import AFriendEach, Requests
from solver.wording import listing, number

MAX_WISHES = 100
MAX_SPREAD_GROUPS = 200
MAX_REQUESTS_EACH = 20
MAX_CHOICES = 50
READS_COLUMN = {"choices": "choices", "varied_homes": "home_zip"}


def wish_fault(wish: Wish, problem: Problem | None = None) -> FieldFault | None:
    """Without a problem, only what is wrong with the wish in any class."""
    if wish.kind not in WISH_KINDS:
        close = get_close_matches(str(wish.kind), WISH_KINDS, n=1)
        remedy = f'Did you mean "{close[0]}"?' if close else f"Use one of {listing(WISH_KINDS)}."
        return FieldFault("kind", f'there is no wish of the kind "{wish.kind}". {remedy}')
    if fault := priority_fault(wish.priority or 0):
        return fault
    takes = WISH_KINDS[wish.kind].takes
    if takes is None and wish.of:
        return FieldFault("of", f"{wish.kind} is not of any column. Leave `of` out.")
    if takes and not wish.of:
        example = "a column, as in gender" if takes == "group" else "a score, as in aom"
        return FieldFault("of", f"say what it is of: {example}.")
    if problem is None:
        return None
    text = blind_fault(wish.of or READS_COLUMN.get(wish.kind, ""), problem)
    if wish.of and not text:
        text = _subject_fault(wish.of, takes == "score", problem)
    return FieldFault("of" if wish.of else "kind", text) if text else None


def _subject_fault(of: str, needs_score: bool, problem: Problem) -> str | None:
    subject = Subject.parse(of)
    if fault := column_fault(subject.column, problem.columns):
        return fault
    if needs_score:
        if subject.value is not None or subject.key in {"students", *SPORT_COLUMNS}:
            return "this wish needs a score column, such as aom."
        try:
            problem.columns.score(of)
        except InputError as error:
            return str(error)
    elif subject.value == "":
        return "write a column, or column:value."
    elif len(spread_groups(problem, of)) > MAX_SPREAD_GROUPS:
        return f'"{of}" has more than {MAX_SPREAD_GROUPS} values. Spread a column with fewer.'
    return None


def check_wishes(problem: Problem) -> None:
    """Raise `InputError` for the first fault in the wishes, requests or choices."""
    if len(problem.wishes) > MAX_WISHES:
        raise InputError(f"There are {len(problem.wishes)} wishes; the limit is {MAX_WISHES}.")
    for place, wish in enumerate(problem.wishes, 1):
        if fault := wish_fault(wish, problem):
            raise InputError(f"Wish {place} ({wish.kind}): {fault.text}")
    made: dict[str, int] = {}
    for request in problem.requests:
        made[request.alpha_1] = made.get(request.alpha_1, 0) + 1
    if max(made.values(), default=0) > MAX_REQUESTS_EACH:
        raise InputError(f"A student makes more than {MAX_REQUESTS_EACH} requests. Remove some.")
    if any(wish.kind == "choices" for wish in problem.wishes):
        _check_choices(problem)


def _check_choices(problem: Problem) -> None:
    for student in problem.students:
        if unknown := set(student.choices).difference(problem.companies):
            company = problem.names.company(min(unknown))
            raise InputError(f"{student.alpha} chooses {company}, which is not in use. Correct it.")
        if len(set(student.choices)) < len(student.choices):
            raise InputError(f"{student.alpha} chooses a company twice. List each once.")
        if len(student.choices) > MAX_CHOICES:
            raise InputError(f"{student.alpha} has more than {MAX_CHOICES} choices. Remove some.")


def wish_warnings(problem: Problem, options: Options) -> Iterator[str]:
    stages = stages_of(problem, options)
    wished = [term for stage in stages if not stage.from_goal for term in stage.terms]
    yield from (f"{term.label}: {lacks}" for term in wished if (lacks := term.lacks()))
    if wished and any(stage.from_goal and stage.decisive and not stage.whole for stage in stages):
        yield (
            "Under this goal, wishes only break the ties that it leaves, and it leaves hardly "
            "any. To give them weight, choose the goal wishes and put them in order."
        )
    if problem.requests and not any(isinstance(term, Requests | AFriendEach) for term in wished):
        yield (
            f'Requests have no effect without the wish "{Requests.title}" or '
            f'"{AFriendEach.title}" (in a file: requests, a_friend_each).'
        )
    outside = [
        pair
        for pair in problem.pairs
        if pair.kind in REQUEST_KINDS and len({pair.alpha_1, pair.alpha_2} & problem.alphas) == 1
    ]
    if outside and wished:
        yield f"Requests across two classes are left out: {number(len(outside))}."
    if any(wish.kind == "few_moves" for wish in problem.wishes) and problem.must_leave(
        options.goal
    ):
        yield "Everyone must leave their company, so few_moves can do nothing. Set may_stay."
