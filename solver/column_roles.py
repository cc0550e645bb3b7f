"""Tells the columns worth balancing from those that only identify or describe a student."""

import re
from collections.abc import Callable

from solver.columns import Columns, fold, parse_score

DEFAULT_WEIGHTS = {"aom": 0.5, "mom": 0.5}
USUAL_SCORES = ("aom", "mom", "prt")
NEVER_SCORES = frozenset({"gender", "race", "home_zip"})
PERSONAL = re.compile(
    r"((first|last|middle|given|family|full|nick|preferred|display|legal|sortable|user) ?)+names?"
    r"|((student|cadet|midshipman|parent|guardian|recipient) (\w+ )?)?(sur)?name"
    r"|first|last|middle( initial)?|mi|last ?first|student|rownames|unnamed \d+|index|row"
    r"|(.* )?(e ?mail|login|phone|telephone|mobile|ssn|address|street|url|timestamp|dob|birthday"
    r"|birthdate|date|latitude|longitude)( .*)?"
    r"|(.* )?(notes?|comments?|remarks?|description)|progress|duration in seconds"
    r"|choices|choice ?\d+|(\d+(st|nd|rd|th)|first|second|third|fourth|fifth|sixth) choice"
    r"|last (downloaded|access).*"
)
CODE = re.compile(
    r"(.* )?(ids?|uid|guid|uuid|number|no|nr|num|code|key|pin|zip|postcode|room|locker|seat|ext"
    r"|section|period|homeroom|bus|year|class|battalion|platoon|squad|team|group)( \d+)?|id .*"
    r"|(student|user|person|school|state|local|sis|cadet|employee|member|record|dod)(id|no|number)"
)
MEASURED = re.compile(r"rank|merit|order|score|grade|mark|point|rating|salary|income|aom|mom")
LONG_TEXT = 40
FEW_VALUES = 8
ID_DIGITS = 5


def header_words(header: str) -> str:
    """As in "sis user id", from `SISUserID` or `SIS_User_ID`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header)
    return " ".join(re.findall(r"[^\W_]+", spaced.replace("#", " number"))).casefold()


def is_label(columns: Columns, name: str) -> bool:
    """An id, a name or free text: it says who a student is, and forms no groups."""
    if fold(name) in (*USUAL_SCORES, "gender", "race") or columns.kind(name) == "flag":
        return False
    words, counts = header_words(name), columns.counts(name)
    if PERSONAL.fullmatch(words):
        return True
    mostly_distinct = len(counts) > sum(counts.values()) * 0.75
    if columns.kind(name) == "category":
        wordy = sum(map(len, counts)) > LONG_TEXT * len(counts)
        return mostly_distinct and (wordy or len(counts) > FEW_VALUES or _is_code(name))
    if _is_code(name):
        return mostly_distinct
    return mostly_distinct and not MEASURED.search(words) and _look_like_ids(list(counts))


def _is_code(name: str) -> bool:
    return bool(CODE.fullmatch(header_words(name)))


def _look_like_ids(texts: list[str]) -> bool:
    lengths = set(map(len, texts))
    return all(map(str.isdecimal, texts)) and len(lengths) == 1 and min(lengths) >= ID_DIGITS


def score_columns(columns: Columns) -> list[str]:
    """The columns of numbers whose average means something, the usual ones first."""
    usual = [name for name in USUAL_SCORES if _has_numbers(columns, name)]
    own = (name for name in columns.names if fold(name) not in {*USUAL_SCORES, *NEVER_SCORES})
    return usual + [
        name
        for name in own
        if columns.counts(name)
        and columns.kind(name) == "score"
        and not (_is_code(name) or is_label(columns, name))
    ]


def _has_numbers(columns: Columns, name: str) -> bool:
    counts = columns.counts(name)
    return bool(counts) and all(parse_score(text) is not None for text in counts)


def default_weights(
    columns: Columns, barred: Callable[[str], bool] = lambda _: False
) -> dict[str, float]:
    """AOM and MOM or, for a class with neither, its own scores in equal parts."""
    usual = {name: weight for name, weight in DEFAULT_WEIGHTS.items() if not barred(name)}
    if any(columns.counts(name) for name in DEFAULT_WEIGHTS):
        return usual
    own = (name for name in score_columns(columns) if fold(name) != "home_distance")
    return {name: 1.0 for name in own if not barred(name)} or usual
