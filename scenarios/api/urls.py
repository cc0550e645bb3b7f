"""The routes under `api/v1/`."""

from django.urls import path, re_path
from rest_framework.routers import DefaultRouter

from scenarios.api.views import directory, records
from scenarios.api.views.accounts import AccountRoutes, TokenRoutes
from scenarios.api.views.brigade import BrigadeRoutes
from scenarios.api.views.history import HistoryRoutes
from scenarios.api.views.imports import ImportRoutes
from scenarios.api.views.plans import PlanRoutes
from scenarios.api.views.publications import PublicationRoutes
from scenarios.api.views.runs import RunRoutes
from scenarios.api.views.scenarios import ScenarioRoutes

router = DefaultRouter()
router.include_format_suffixes = False
router.root_view_name = "root"
router.register("imports", ImportRoutes, "import")
router.register("students", records.StudentRoutes, "student")
router.register("pairs", records.PairRoutes, "pair")
router.register("sports", records.SportRoutes, "sport")
router.register("companies", records.CompanyRoutes, "company")
router.register("battalions", records.BattalionRoutes, "battalion")
router.register("classes", records.ClassRoutes, "class")
router.register("scenarios", ScenarioRoutes, "scenario")
router.register("runs", RunRoutes, "run")
router.register("plans", PlanRoutes, "plan")
router.register("publications", PublicationRoutes, "publication")
router.register("history", HistoryRoutes, "history")
router.register("tokens", TokenRoutes, "token")

app_name = "api"
urlpatterns = [
    *router.urls,
    path("brigade/", BrigadeRoutes.as_view({"get": "retrieve"}), name="brigade"),
    path("me/", AccountRoutes.as_view({"get": "retrieve"}), name="me"),
    path("schema/", directory.SchemaView.as_view(), name="schema"),
    path("docs/", directory.docs, name="docs"),
    re_path("", directory.UnknownRoute.as_view(), name="unknown"),
]
