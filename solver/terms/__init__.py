"""The things that a goal or a wish can seek. Each has a module, and a line in `WISH_KINDS`."""

from solver.terms.base import Term
from solver.terms.choices import Choices
from solver.terms.even_scores import EvenAverage, EvenTotal, EvenVariation
from solver.terms.few_moves import FewMoves
from solver.terms.fresh_faces import FreshFaces
from solver.terms.friends import AFriendEach, Requests
from solver.terms.spread import Spread
from solver.terms.varied_homes import VariedHomes

_WISHES: tuple[type[Term], ...] = (
    FreshFaces,
    Spread,
    EvenAverage,
    EvenTotal,
    EvenVariation,
    Requests,
    AFriendEach,
    Choices,
    FewMoves,
    VariedHomes,
)
WISH_KINDS = {term.kind: term for term in _WISHES}
