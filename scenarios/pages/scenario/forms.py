"""A scenario's settings. Its rules are in `typed_rules`."""

from functools import cache
from typing import Any

from django import forms

import solver
from scenarios.files.blind import column_label, forbidden_columns
from scenarios.form_fields import CompaniesField, NumberField, WishesField
from scenarios.models import ClassYear, Company, Scenario
from scenarios.models.scenario import goal_titles
from scenarios.models.validators import validate_zip
from scenarios.operations.scenarios import COPIED_FIELDS
from scenarios.pages.fields import StudentField, reason_field
from scenarios.pages.importing.forms import SourceField
from scenarios.queries.brigade import current_brigade
from solver.column_roles import is_label
from solver.columns import Columns, fold
from solver.wording import score_name, sentence_case

WEIGHT = "weight-"
SETTINGS = tuple(name for name in COPIED_FIELDS if name != "weights")
ADVANCED = ("engine", "formulation", "solver", "balance", "time_limit", "seed")
ABOUT = ("name", "notes", "companies", "academy_zip")
ASKED_ABOUT = ("race", "gender")
TIGHTNESS = {
    "loose": ("Loose", "Wide limits that are easy to meet."),
    "normal": ("Normal", "Companies end up much alike, with room to spare. The usual choice."),
    "tight": ("Tight", "Companies as alike as whole students allow."),
}


@cache
def _installed_solvers() -> list[str]:
    return solver.available_solvers()


def _may_use_field(column: str, forbidden: bool) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=f"May the plan use {column}?",
        choices={"yes": "Yes: spread it evenly", "no": "No: the solver never sees it"},
        widget=forms.RadioSelect,
        required=False,
        initial="no" if forbidden else "yes",
        disabled=forbidden,
        help_text="This site forbids it in every scenario." if forbidden else "",
    )


def _usable_columns(year: int) -> list[str]:
    """Those that could have a bearing on a plan: all but names, ids and notes."""
    brigade = current_brigade()

    def find() -> list[str]:
        columns = Columns(brigade.students(year))
        named = (*columns.names, "sport")
        return [name for name in named if columns.counts(name) and not is_label(columns, name)]

    return brigade.keep(("usable columns", year), find)


class NewScenarioForm(forms.Form):
    name = forms.CharField(max_length=200)
    class_year = forms.TypedChoiceField(
        label="Class", coerce=int, choices=lambda: [(c.pk, c) for c in ClassYear.objects.all()]
    )
    # Not on the page, where the goal is chosen next, but a script may give it.
    goal = forms.ChoiceField(choices=goal_titles, required=False)
    tightness = forms.ChoiceField(choices={name: name for name in TIGHTNESS}, initial="normal")
    rules_file = SourceField(
        label="Or start from a rules file",
        required=False,
        widget=forms.FileInput({"accept": ".toml,.txt"}),
        help_text="A TOML file exported from a scenario. It takes the place of the suggestions.",
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        forbidden = set(map(fold, forbidden_columns()))
        for column in ASKED_ABOUT:
            self.fields[column] = _may_use_field(column, column in forbidden)

    def clean(self) -> None:
        answers = {column: self.cleaned_data.pop(column, "") for column in ASKED_ABOUT}
        self.cleaned_data["blind"] = [column for column, said in answers.items() if said == "no"]
        if not self.files and not Company.objects.filter(active=True).exists():
            self.add_error(None, "Set up the companies first: the suggested rules depend on them.")


class RulesFileForm(forms.Form):
    rules_file = SourceField(widget=forms.FileInput({"accept": ".toml,.txt"}))
    version = forms.IntegerField(widget=forms.HiddenInput)


class SettingsForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput, min_value=0, max_value=2**62)
    notes = forms.CharField(required=False, widget=forms.Textarea({"rows": 2}))
    companies = CompaniesField(
        label="Companies to fill",
        required=False,
        widget=forms.TextInput({"placeholder": "Every active company"}),
        help_text="Numbers or names, as in 1-30 or A1 to I4.",
    )
    no_return = forms.BooleanField(
        label="Nobody returns to a former company",
        required=False,
        help_text="Closes every company that a student has been in before.",
    )
    wishes = WishesField(required=False)
    may_stay = forms.BooleanField(label="Students may stay in their company", required=False)
    earlier_mates = forms.BooleanField(
        label="Count company-mates of earlier years too",
        required=False,
        help_text="Otherwise only today's company-mates count as old ones.",
    )
    academy_zip = forms.CharField(
        label="ZIP code of the academy",
        max_length=5,
        validators=[validate_zip],
        help_text="Distance from the academy is measured from here.",
    )
    time_limit = NumberField(label="Time limit, in seconds", help_text="Most runs take far less.")
    reason = reason_field()

    def __init__(self, data: Any, scenario: Scenario, scores: list[str]) -> None:
        super().__init__(data, initial=self.flattened(scenario), use_required_attribute=False)
        self.fields |= forms.fields_for_model(
            Scenario,
            ["name", "goal", "engine", "formulation", "balance", "seed"],
            labels={"balance": "Even companies: compare"},
            help_texts={"seed": "Another seed gives another plan."},
        )
        names = dict.fromkeys([*_installed_solvers(), scenario.solver])
        self.fields["solver"] = forms.ChoiceField(choices={name: name for name in names})
        self.forbidden = forbidden_columns()
        offered = {fold(n): n for n in (*_usable_columns(scenario.class_year_id), *scenario.blind)}
        self.fields["blind"] = forms.MultipleChoiceField(
            label="The plan is the same whatever these columns hold",
            choices={name: sentence_case(column_label(name)) for name in offered.values()},
            widget=forms.CheckboxSelectMultiple,
            required=False,
            help_text="No rule, weight or wish may name them, and the audit does not measure them.",
        )
        self.scores = {fold(name): name for name in (*scores, *scenario.weights)}
        for key, name in self.scores.items():
            self.fields[WEIGHT + key] = NumberField(
                label=sentence_case(score_name(name)),
                required=False,
                min_value=0,
                help_text="" if key in map(fold, scores) else "Nobody has this score.",
            )

    @staticmethod
    def flattened(scenario: Scenario) -> dict[str, Any]:
        weights = {WEIGHT + fold(name): weight for name, weight in scenario.weights.items()}
        return {name: getattr(scenario, name) for name in (*SETTINGS, "version")} | weights

    @property
    def weight_fields(self) -> list[forms.BoundField]:
        return [self[WEIGHT + key] for key in self.scores]

    @property
    def weights_are_wrong(self) -> bool:
        return any(name.startswith(WEIGHT) for name in self.errors)

    @property
    def about_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ABOUT]

    @property
    def about_is_wrong(self) -> bool:
        return any(name in self.errors for name in ABOUT)

    @property
    def advanced_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ADVANCED]

    @property
    def advanced_is_wrong(self) -> bool:
        return any(name in self.errors for name in ADVANCED)

    def clean_blind(self) -> list[str]:
        """In the stored order if it is the same choice, so that history shows no change."""
        ticked, stored = self.cleaned_data["blind"], self.initial["blind"]
        return stored if set(ticked) == set(stored) else ticked

    def clean_notes(self) -> str:
        return self.cleaned_data["notes"].replace("\r\n", "\n")

    @property
    def values(self) -> dict[str, Any]:
        """The settings that are valid, as `update_scenario` takes them."""
        said = self.cleaned_data
        weights = {name: said.get(WEIGHT + key) for key, name in self.scores.items()}
        given = {name: weight for name, weight in weights.items() if weight is not None}
        return {name: said[name] for name in SETTINGS if name in said} | {"weights": given}


class PinForm(forms.Form):
    student = StudentField()
    kind = forms.ChoiceField(label="Must", choices={"go": "Go to", "avoid": "Stay out of"})
    company = CompaniesField(help_text="To stay out of several, put commas between them.")
    reason = reason_field()

    def clean(self) -> None:
        if self.cleaned_data.get("kind") == "go" and len(self.cleaned_data.get("company", ())) > 1:
            self.add_error("company", "A student goes to one company. Give just that one.")

    @property
    def pin(self) -> solver.Pin:
        alpha, companies = self.cleaned_data["student"].alpha, self.cleaned_data["company"]
        if self.cleaned_data["kind"] == "go":
            return solver.Pin(alpha, companies[0])
        return solver.Pin(alpha, not_in=tuple(companies))
