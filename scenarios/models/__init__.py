from scenarios.models import searching  # noqa: F401  (it registers a lookup)
from scenarios.models.brigade import Battalion, ClassYear, Company, Sport
from scenarios.models.columns import ConfidentialColumn, RosterLayout
from scenarios.models.glimpses import Glimpse
from scenarios.models.history import Change, Channel, Event
from scenarios.models.imports import RosterImport
from scenarios.models.plans import Edit, Plan
from scenarios.models.publications import Publication, Receipt, Submission
from scenarios.models.runs import Run, Snapshot, Worker
from scenarios.models.scenario import Pin, Scenario, Tolerance, Waiver
from scenarios.models.students import Athlete, Pair, Student
from scenarios.models.studies import Study
from scenarios.models.uploads import Upload
from scenarios.models.users import ApiToken, Role, User

__all__ = [
    "ApiToken",
    "Athlete",
    "Battalion",
    "Change",
    "Channel",
    "ClassYear",
    "Company",
    "ConfidentialColumn",
    "Edit",
    "Event",
    "Glimpse",
    "Pair",
    "Pin",
    "Plan",
    "Publication",
    "Receipt",
    "Role",
    "RosterImport",
    "RosterLayout",
    "Run",
    "Scenario",
    "Snapshot",
    "Sport",
    "Student",
    "Study",
    "Submission",
    "Tolerance",
    "Upload",
    "User",
    "Waiver",
    "Worker",
]
