"""The doubtful values of a class, as one reader may see them."""

from scenarios.models.recording import confidential_columns
from scenarios.queries.brigade import current_brigade
from solver.columns import Columns, fold
from solver.doubts import find_doubts


def class_doubts(year: int, confidential: bool, alpha: str | None = None) -> list[str]:
    """With an `alpha`, only those about that student's own values."""
    brigade, hidden = current_brigade(), () if confidential else confidential_columns()
    doubts = brigade.keep(("doubts", year), lambda: find_doubts(Columns(brigade.students(year))))
    return [
        doubt.text
        for doubt in doubts
        if fold(doubt.column) not in hidden and (alpha is None or alpha in doubt.alphas)
    ]
