"""Columns that the solver never sees. A site can forbid some for the portal and the commands."""

import os
from collections.abc import Iterable

from solver.column_roles import USUAL_SCORES
from solver.columns import fold

SETTING = "BRP_BLIND_COLUMNS"
SPOKEN = {score: score.upper() for score in USUAL_SCORES} | {
    "sport": "sports",
    "sapr_guide": "SAPR guide",
    "home_zip": "home ZIP code",
}


def forbidden_columns() -> list[str]:
    """Read here, not in the settings, because the commands on files start without Django."""
    return [name.strip() for name in os.environ.get(SETTING, "").split(",") if name.strip()]


def with_forbidden(blind: Iterable[str]) -> tuple[str, ...]:
    """These columns and the site's, each once."""
    return tuple({fold(name): name for name in (*blind, *forbidden_columns())}.values())


def column_label(name: str) -> str:
    """A column's name inside a sentence: "race", "task force", "AOM"."""
    return SPOKEN.get(fold(name), name.replace("_", " "))
