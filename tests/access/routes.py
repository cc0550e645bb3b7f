"""Every URL of the product, with who may read it and who may write to it.

A path's `{names}` are keys from `story.tell`. A new route needs a line here.
"""

from dataclasses import dataclass
from itertools import product
from string import Formatter

USERS = {
    "officer": {"roles": ["officer"], "company_id": 4},
    "viewer": {"roles": ["viewer"]},
    "curator": {"roles": ["curator"]},
    "planner": {"roles": ["planner"]},
    "approver": {"roles": ["approver"]},
    "trusted-planner": {"roles": ["planner"], "confidential": True},
    "trusted-curator": {"roles": ["curator"], "confidential": True},
    "admin": {"roles": ["admin"]},
}

NO_ONE = frozenset()
ADMINS = frozenset({"admin"})
PAIR_KEEPERS = ADMINS | {"trusted-curator"}
TRUSTED = PAIR_KEEPERS | {"trusted-planner"}
CURATORS = PAIR_KEEPERS | {"curator"}
PLANNERS = ADMINS | {"planner", "trusted-planner"}
APPROVERS = ADMINS | {"approver"}
STAFF = CURATORS | PLANNERS
READERS = STAFF | {"approver", "viewer"}
SIGNED_IN = READERS | {"officer"}
ANYONE = SIGNED_IN | {"nobody"}

NO_UPLOAD = "00000000-0000-0000-0000-000000000000"


@dataclass(frozen=True)
class Route:
    """Where the path is `missing`, those who may use it get 404."""

    path: str
    read: frozenset = NO_ONE
    write: frozenset = NO_ONE
    missing: bool = False

    def urls(self, keys):
        """One for each choice of keys."""
        names = list(dict.fromkeys(part[1] for part in Formatter().parse(self.path) if part[1]))
        choices = product(*(keys[name] for name in names))
        return [f"/{self.path.format_map(dict(zip(names, each, strict=True)))}" for each in choices]


PAGES = [
    Route("healthz", ANYONE),
    Route("", SIGNED_IN),
    Route("login/", ANYONE, ANYONE),
    Route("logout/", NO_ONE, ANYONE),
    Route("account/password/", SIGNED_IN, SIGNED_IN),
    Route("account/tokens/", SIGNED_IN, SIGNED_IN),
    Route("account/tokens/{own_token}/revoke/", NO_ONE, SIGNED_IN),
    Route("set-up/spent/", ANYONE, ANYONE, missing=True),
    Route("welcome/{user}/spent/", ANYONE, ANYONE, missing=True),
    Route("help/?q=rule", ANYONE),
    Route("help/glossary/", ANYONE),
    Route("help/images/audit.png", ANYONE),
    Route("people/", ADMINS),
    Route("people/officers/", ADMINS, ADMINS),
    Route("people/new/", ADMINS, ADMINS),
    Route("people/{user}/", ADMINS, ADMINS),
    Route("people/{user}/password/", ADMINS, ADMINS),
    Route("classes/", READERS),
    Route("classes/{year}/", READERS),
    Route("classes/{year}/mark/", NO_ONE, CURATORS),
    Route("classes/{year}/graduate/", NO_ONE, CURATORS),
    Route("classes/{year}/students/new/", CURATORS, CURATORS),
    Route("classes/{year}/pairs/", TRUSTED, PAIR_KEEPERS),
    Route("classes/{year}/pairs/{pair}/remove/", NO_ONE, PAIR_KEEPERS),
    Route("students/options/?q=2700", READERS),
    Route("students/{student}/", READERS),
    Route("students/{student}/edit/", CURATORS, CURATORS),
    Route("students/{student}/left/", NO_ONE, CURATORS),
    Route("students/{student}/delete/", NO_ONE, CURATORS),
    Route("columns/", READERS, CURATORS),
    Route("companies/", READERS, CURATORS),
    Route("companies/4/", CURATORS, CURATORS),
    Route("companies/4/delete/", NO_ONE, CURATORS),
    Route("battalions/1/", CURATORS, CURATORS),
    Route("import/", CURATORS, CURATORS),
    Route("imports/{roster_import}/undo/", NO_ONE, CURATORS),
    Route("import/template.csv", CURATORS),
    Route(f"import/{NO_UPLOAD}/columns/", CURATORS),
    Route(f"import/{NO_UPLOAD}/preview/", CURATORS, CURATORS),
    Route("scenarios/", READERS),
    Route("scenarios/new/", PLANNERS, PLANNERS),
    Route("scenarios/{scenario}/", READERS, PLANNERS),
    Route("scenarios/{scenario}/check/", NO_ONE, PLANNERS),
    Route("scenarios/{scenario}/clone/", NO_ONE, PLANNERS),
    Route("scenarios/{scenario}/archive/", NO_ONE, PLANNERS),
    Route("scenarios/{scenario}/rules.toml", READERS),
    Route("scenarios/{scenario}/import/", PLANNERS, PLANNERS),
    Route("scenarios/{scenario}/runs/", READERS),
    Route("scenarios/{scenario}/pins/", READERS, PLANNERS),
    Route("scenarios/{scenario}/plans/upload/", PLANNERS, PLANNERS),
    Route("scenarios/{scenario}/pins/upload/", PLANNERS, PLANNERS),
    Route("pins/{pin}/remove/", NO_ONE, PLANNERS),
    Route("waivers/{waiver}/remove/", NO_ONE, PLANNERS),
    Route("runs/", READERS),
    Route("runs/{run}/", READERS),
    Route("runs/{run}/progress/", READERS),
    Route("runs/{run}/model.lp", TRUSTED),
    Route("runs/{run}/cancel/", NO_ONE, PLANNERS),
    Route("runs/{run}/again/", NO_ONE, PLANNERS),
    Route("runs/{run}/fixes/0/", NO_ONE, PLANNERS),
    Route("plans/{plan}/own-columns.csv", READERS),
    Route("plans/{plan}/repair/", NO_ONE, PLANNERS),
    Route("scenarios/{scenario}/solve/", PLANNERS, PLANNERS),
    Route("plans/", READERS),
    Route("plans/{plan}/", READERS),
    Route("plans/{plan}/rename/", NO_ONE, PLANNERS),
    Route("plans/{plan}/submit/", NO_ONE, PLANNERS),
    Route("plans/{plan}/return/", NO_ONE, APPROVERS),
    Route("plans/{plan}/students/?q={alpha}", READERS),
    Route("plans/{plan}/brief/", READERS),
    Route("plans/{plan}/companies/", READERS),
    Route("plans/{plan}/companies/4/", READERS),
    Route("plans/{plan}/brigade/", READERS),
    Route("plans/{plan}/costs/", READERS),
    Route("plans/{plan}/costs/ask/", NO_ONE, PLANNERS),
    Route("plans/{plan}/costs/stop/", NO_ONE, PLANNERS),
    Route("plans/{plan}/trade-offs/", NO_ONE, PLANNERS),
    Route("plans/{plan}/trade-offs/1/", NO_ONE, PLANNERS),
    Route("plans/{plan}/board/?alpha={alpha}", PLANNERS, PLANNERS),
    Route("plans/{plan}/board/further/", PLANNERS),
    Route("plans/{plan}/edits/{edit}/undo/", NO_ONE, PLANNERS),
    Route("plans/{plan}/edits/{edit}/pin/", NO_ONE, PLANNERS),
    Route("plans/{plan}/publish/", READERS, APPROVERS),
    Route("plans/{plan}/export/", READERS),
    Route("plans/{plan}/export/xlsx/", READERS),
    Route("plans/{plan}/rosters/", READERS),
    Route("rosters/", SIGNED_IN),
    Route("rosters/{final}/4/", SIGNED_IN),
    Route("rosters/{final}/5/", READERS),
    Route("rosters/{plan}/4/", READERS),
    Route("rosters/{final}/4/xlsx/", SIGNED_IN),
    Route("rosters/{final}/5/csv/", READERS),
    Route("rosters/{plan}/4/json/", READERS),
    Route("rosters/{final}/4/orders.xlsx", SIGNED_IN),
    Route("rosters/{final}/5/orders.xlsx", READERS),
    Route("publications/{current}/notices/", READERS),
    Route("publications/{current}/notices/4/", SIGNED_IN),
    Route("publications/{current}/notices/5/", READERS),
    Route("publications/{current}/mail-merge.csv", READERS),
    Route("publications/{current}/read/", NO_ONE, frozenset({"officer"})),
    Route("publications/{publication}/day/", NO_ONE, APPROVERS),
    Route("publications/{publication}/withdraw/", NO_ONE, APPROVERS),
    Route("classes/{year}/publications/", READERS),
    Route("publications/{publication}/effect/", NO_ONE, APPROVERS),
    Route("publications/{publication}/reverse/", NO_ONE, APPROVERS),
    Route("compare/?plan={plan}&plan={final}", READERS),
    Route("brigade/", READERS),
    Route("history/", READERS),
    Route("history/export/?rows=1", READERS),
    Route("history/{entry}/", READERS),
    Route("students/{student}/history/", READERS),
    Route("scenarios/{scenario}/history/", READERS),
    Route("scenarios/{scenario}/history/as-of/?moment=2100-01-01", READERS),
    Route("scenarios/{scenario}/history/compare/?first=1&second=2100-01-01", READERS),
    Route("scenarios/{scenario}/history/restore/", NO_ONE, PLANNERS),
]

ADMIN_MODELS = {
    "student": ("{student}", STAFF, CURATORS),
    "pair": ("{pair}", TRUSTED, PAIR_KEEPERS),
    "sport": ("{sport}", STAFF, CURATORS),
    "company": ("4", STAFF, CURATORS),
    "battalion": ("1", STAFF, CURATORS),
    "classyear": ("{year}", STAFF, CURATORS),
    "scenario": ("{scenario}", STAFF, PLANNERS),
    "run": ("{run}", STAFF, NO_ONE),
    "plan": ("{plan}", STAFF, NO_ONE),
    "edit": ("{edit}", STAFF, NO_ONE),
    "publication": ("{publication}", STAFF, NO_ONE),
    "worker": ("{worker}", STAFF, NO_ONE),
    "event": ("{entry}", STAFF, NO_ONE),
    "user": ("{user}", ADMINS, ADMINS),
    "apitoken": ("{own_token}", ADMINS, NO_ONE),
}
"""A row's key, who may view it, and who may change it."""


def _admin_routes(model, key, viewers, editors):
    base = f"admin/scenarios/{model}/"
    return [
        # A POST without an action only reads; the actions have a test of their own.
        Route(base, viewers, viewers),
        Route(f"{base}add/", editors, editors),
        Route(f"{base}{key}/", STAFF, STAFF),  # only redirects to the next
        Route(f"{base}{key}/change/", viewers, viewers if model == "event" else editors),
        Route(f"{base}{key}/history/", viewers, viewers),
        Route(f"{base}{key}/delete/", editors, editors),
    ]


ADMIN = [
    Route("admin/", STAFF, STAFF),
    Route("admin/scenarios/", STAFF, STAFF),
    Route("admin/login/", STAFF, STAFF),
    Route("admin/logout/", NO_ONE, STAFF),
    Route("admin/password_change/", STAFF, STAFF),
    Route("admin/password_change/done/", STAFF),
    Route("admin/jsi18n/", STAFF),
    Route("admin/autocomplete/?app_label=scenarios&model_name=pin&field_name=student", STAFF),
    Route("admin/r/0/0/", STAFF, STAFF, missing=True),
    Route("admin/nothing/", STAFF, STAFF, missing=True),
    *(route for model, who in ADMIN_MODELS.items() for route in _admin_routes(model, *who)),
]


def _api(path, read=NO_ONE, write=NO_ONE, missing=False):
    return Route(f"api/v1/{path}", read, write, missing)


API = [
    _api("", SIGNED_IN),
    _api("schema/?format=json", ANYONE),
    _api("docs/", ANYONE),
    _api("nothing/", ANYONE, ANYONE, missing=True),
    _api("me/", SIGNED_IN),
    _api("tokens/", SIGNED_IN, SIGNED_IN),
    _api("tokens/{own_token}/", SIGNED_IN, SIGNED_IN),
    _api("imports/", NO_ONE, CURATORS),
    _api("imports/{roster_import}/undo/", NO_ONE, CURATORS),
    _api("imports/template/", READERS),
    _api("students/", READERS, CURATORS),
    _api("students/{alpha}/", READERS, CURATORS),
    _api("students/{alpha}/history/", READERS),
    _api("pairs/", TRUSTED, PAIR_KEEPERS),
    _api("pairs/{pair}/", TRUSTED, PAIR_KEEPERS),
    _api("sports/", READERS, CURATORS),
    _api("sports/{sport}/", READERS, CURATORS),
    _api("columns/", READERS, CURATORS),
    _api("classes/{year}/roster/?format=csv", READERS),
    _api("plans/{plan}/roster/?format=csv", READERS),
    _api("scenarios/{scenario}/plan-file/", NO_ONE, PLANNERS),
    _api("scenarios/{scenario}/pins-file/", NO_ONE, PLANNERS),
    _api("companies/", READERS, CURATORS),
    _api("companies/4/", READERS, CURATORS),
    _api("battalions/", READERS, CURATORS),
    _api("battalions/1/", READERS, CURATORS),
    _api("classes/", READERS, CURATORS),
    _api("classes/{year}/", READERS, CURATORS),
    _api("classes/{year}/assignments/", SIGNED_IN),
    _api("classes/{year}/assignments/?company=5", READERS),
    _api("classes/{year}/orders/", SIGNED_IN),
    _api("classes/{year}/orders/?previous_company=5", READERS),
    _api("brigade/", READERS),
    _api("scenarios/", READERS, PLANNERS),
    _api("scenarios/{scenario}/", READERS, PLANNERS),
    _api("scenarios/{scenario}/clone/", NO_ONE, PLANNERS),
    _api("scenarios/{scenario}/archive/", NO_ONE, PLANNERS),
    _api("scenarios/{scenario}/reopen/", NO_ONE, PLANNERS),
    _api("scenarios/{scenario}/suggested-rules/", READERS),
    _api("scenarios/{scenario}/check/", READERS),
    _api("scenarios/{scenario}/rules-file/", READERS, PLANNERS),
    _api("scenarios/{scenario}/history/", READERS),
    _api("scenarios/{scenario}/as-of/?moment=2100-01-01", READERS),
    _api("scenarios/{scenario}/compare/?first=1", READERS),
    _api("scenarios/{scenario}/restore/", NO_ONE, PLANNERS),
    _api("scenarios/{scenario}/runs/", READERS, PLANNERS),
    _api("scenarios/{scenario}/comparisons/", NO_ONE, PLANNERS),
    _api("runs/", READERS),
    _api("runs/{run}/", READERS),
    _api("runs/{run}/cancel/", NO_ONE, PLANNERS),
    _api("runs/{run}/fix/", NO_ONE, PLANNERS),
    _api("runs/{run}/costs/", READERS, PLANNERS),
    _api("runs/{run}/costs/trade-off/", NO_ONE, PLANNERS),
    _api("runs/{run}/costs/open/", NO_ONE, PLANNERS),
    _api("runs/{run}/costs/stop/", NO_ONE, PLANNERS),
    _api("runs/{run}/model/", TRUSTED),
    _api("plans/", READERS),
    _api("plans/compare/?plans={plans}", READERS),
    _api("plans/{plan}/", READERS, PLANNERS),
    _api("plans/{plan}/assignments/?format=xlsx", READERS),
    _api("plans/{plan}/audit/", READERS),
    _api("plans/{plan}/student/?alpha={alpha}", READERS),
    _api("plans/{plan}/brigade/", READERS),
    _api("plans/{plan}/preview/?alpha=270001&partner=270002", PLANNERS),
    _api("plans/{plan}/swaps/?alpha=270003&company=4", PLANNERS),
    _api("plans/{plan}/moves/", READERS, PLANNERS),
    _api("plans/{plan}/undo/", NO_ONE, PLANNERS),
    _api("plans/{plan}/pin/", NO_ONE, PLANNERS),
    _api("plans/{plan}/repair/", NO_ONE, PLANNERS),
    _api("plans/{plan}/sign-off/", READERS),
    _api("plans/{plan}/publish/", NO_ONE, APPROVERS),
    _api("plans/{plan}/submit/", NO_ONE, PLANNERS),
    _api("plans/{plan}/return/", NO_ONE, APPROVERS),
    _api("publications/{publication}/withdraw/", NO_ONE, APPROVERS),
    _api("publications/{publication}/receipts/", READERS),
    _api("publications/", READERS),
    _api("publications/{publication}/", READERS),
    _api("publications/{publication}/put-into-effect/", NO_ONE, APPROVERS),
    _api("publications/{publication}/reverse/", NO_ONE, APPROVERS),
    _api("history/", READERS),
    _api("history/?format=csv&rows=true", READERS),
    _api("history/{entry}/", READERS),
    _api("history/{entry}/changes/", READERS),
]

ROUTES = [*PAGES, *ADMIN, *API]
