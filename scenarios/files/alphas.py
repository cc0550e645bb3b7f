"""Reads alphas, which are text that spreadsheets like to treat as numbers."""

import re
from collections import Counter
from collections.abc import Collection

from scenarios.files import cells
from scenarios.files.errors import ReadError
from scenarios.files.grid import Table
from scenarios.files.limits import MAX_ALPHA

REFORMATTED = re.compile(
    r"[0-9]([.,][0-9]+)?[Ee]\+[0-9]+|[0-9]{1,3}(,[0-9]{3})+([.]0+)?"
    r"|[1-9][0-9]{0,2}(([.'\u2019\u00a0\u202f][0-9]{3})+| [0-9]{3})(,0+)?"
)
WITH_DECIMALS = re.compile(r"[0-9]+[.,][0-9]+")
WITH_POINT = re.compile(r"([0-9]+)[.,]0{1,2}")


def read_alpha(cell: str) -> str:
    """Messages never quote the cell: in a pairs file, it is confidential."""
    alpha = cells.text(cells.not_a_date(cell), MAX_ALPHA)
    if alpha.casefold() in cells.DASHES:
        raise ReadError("The alpha is missing.", "Fill it in, or delete the row.")
    if REFORMATTED.fullmatch(cell):
        raise ReadError(
            "A spreadsheet has reformatted this alpha as a number.",
            "Format the column as text and enter the alphas again.",
        )
    return alpha


def without_points(alphas: list[str | None]) -> list[str | None]:
    """230027.0 is 230027, unless other alphas such as 230027.1 show that the point belongs."""
    bare = [alpha and _without_point(alpha) for alpha in alphas]
    return alphas if any(WITH_DECIMALS.fullmatch(alpha or "") for alpha in bare) else bare


def _without_point(alpha: str) -> str:
    return found[1] if (found := WITH_POINT.fullmatch(alpha)) else alpha


def loose(alpha: str) -> str:
    """What is left of an alpha after a spreadsheet or a typist has had it."""
    alpha = _without_point(alpha)
    return alpha.lstrip("0") if alpha.isdigit() else alpha.casefold()


class KnownAlphas:
    """Finds the roster's alpha for one that lost its leading zeros or changed its case."""

    def __init__(self, alphas: Collection[str]) -> None:
        self._exact = frozenset(alphas)
        counts = Counter(map(loose, self._exact))
        self._loose = {loose(alpha): alpha for alpha in self._exact if counts[loose(alpha)] == 1}

    def find(self, alpha: str) -> str | None:
        return alpha if alpha in self._exact else self._loose.get(loose(alpha))

    def columns_in(self, table: Table) -> list[int]:
        """The columns that mostly hold known alphas, best first, unless the header is one too."""
        if any(self.find(header) for header in table.headers if header):
            return []
        found = {
            index: sum(self.find(cell) is not None for cell in {*table.column(index)} if cell)
            for index in range(len(table.headers))
        }
        mostly = (i for i in found if 2 * found[i] > len({*table.column(i)}) and table.headers[i])
        return sorted(mostly, key=lambda index: -found[index])
