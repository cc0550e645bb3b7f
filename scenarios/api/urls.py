"""The routes under `api/v1/`."""

from django.urls import path, re_path
from rest_framework.routers import DefaultRouter

from scenarios.api.views import docs, records, spreadsheets
from scenarios.api.views.accounts import AccountViewSet, TokenViewSet
from scenarios.api.views.brigade import BrigadeViewSet
from scenarios.api.views.history import HistoryViewSet
from scenarios.api.views.imports import ImportViewSet
from scenarios.api.views.plans import PlanViewSet
from scenarios.api.views.publications import PublicationViewSet
from scenarios.api.views.runs import RunViewSet
from scenarios.api.views.scenarios import ScenarioViewSet

router = DefaultRouter()
router.include_format_suffixes = False
router.root_view_name = "root"
router.register("imports", ImportViewSet, "import")
router.register("students", records.StudentViewSet, "student")
router.register("columns", spreadsheets.ExtraColumnViewSet, "column")
router.register("pairs", records.PairViewSet, "pair")
router.register("sports", records.SportViewSet, "sport")
router.register("companies", records.CompanyViewSet, "company")
router.register("battalions", records.BattalionViewSet, "battalion")
router.register("classes", records.ClassViewSet, "class")
router.register("scenarios", ScenarioViewSet, "scenario")
router.register("runs", RunViewSet, "run")
router.register("plans", PlanViewSet, "plan")
router.register("publications", PublicationViewSet, "publication")
router.register("history", HistoryViewSet, "history")
router.register("tokens", TokenViewSet, "token")

ID = "(?P<id>[0-9]{1,18})"
own_columns = spreadsheets.OwnColumnsViewSet.as_view
scenario_files = spreadsheets.ScenarioFilesViewSet.as_view

app_name = "api"
urlpatterns = [
    *router.urls,
    re_path(f"^plans/{ID}/roster/$", own_columns({"get": "of_plan"}), name="plan-roster"),
    re_path(
        "^classes/(?P<year>[0-9]{1,9})/roster/$",
        own_columns({"get": "of_class"}),
        name="class-roster",
    ),
    re_path(f"^scenarios/{ID}/pins-file/$", scenario_files({"post": "pins"}), name="pins-file"),
    re_path(f"^scenarios/{ID}/plan-file/$", scenario_files({"post": "plan"}), name="plan-file"),
    path("brigade/", BrigadeViewSet.as_view({"get": "retrieve"}), name="brigade"),
    path("me/", AccountViewSet.as_view({"get": "retrieve"}), name="me"),
    path("schema/", docs.SchemaView.as_view(), name="schema"),
    path("docs/", docs.docs, name="docs"),
    re_path("", docs.UnknownRoute.as_view(), name="unknown"),
]
