from django.urls import path

from scenarios.pages.history import log, timelines, versions

urlpatterns = [
    path("history/", log.log, name="history"),
    path("history/export/", log.export, name="history-export"),
    path("history/<int:pk>/", timelines.entry, name="history-entry"),
    path("students/<int:pk>/history/", timelines.student, name="student-history"),
    path("scenarios/<int:pk>/history/", timelines.scenario, name="scenario-history"),
    path("scenarios/<int:pk>/history/as-of/", versions.as_of, name="scenario-as-of"),
    path("scenarios/<int:pk>/history/compare/", versions.compare, name="scenario-moments"),
    path("scenarios/<int:pk>/history/restore/", versions.restore, name="scenario-restore"),
]
