"""What is on the scenario page, saved or not."""

from copy import copy
from dataclasses import dataclass, field

from scenarios.history.entries import Entry
from scenarios.models import Scenario
from scenarios.pages.scenario.forms import SettingsForm
from scenarios.pages.scenario.subjects import class_scores
from scenarios.pages.scenario.typed_rules import TypedRule
from solver import Wish


@dataclass
class Editor:
    """`refused` holds the faults of a save by row, counted from 0.

    After a button, the keyboard goes to the `added` row, or to the `focus` of the wishes' `rank`.
    """

    scenario: Scenario
    form: SettingsForm
    rules: list[TypedRule]
    refused: dict[int, str] = field(default_factory=dict)
    colleagues_changes: list[Entry] | None = None
    unfolded: bool = False
    added: int | None = None
    rank: int | None = None
    focus: str = ""

    @property
    def draft(self) -> Scenario:
        """The scenario with those of the typed settings that are valid."""
        draft = copy(self.scenario)
        if self.form.is_bound:
            self.form.is_valid()
            for name, value in self.form.values.items():
                setattr(draft, name, value)
        return draft

    @property
    def wishes(self) -> tuple[Wish, ...]:
        return self.draft.wish_list


def settings_form(data: object, shown: Scenario) -> SettingsForm:
    return SettingsForm(data, shown, class_scores(shown.class_year_id))
