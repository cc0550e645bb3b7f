from django.urls import path

from scenarios.pages.history import log, moments, timelines

urlpatterns = [
    path("history/", log.log, name="history"),
    path("history/export/", log.export, name="history-export"),
    path("history/<int:pk>/", timelines.entry, name="history-entry"),
    path("students/<int:pk>/history/", timelines.student, name="student-history"),
    path("scenarios/<int:pk>/history/", timelines.scenario, name="scenario-history"),
    path("scenarios/<int:pk>/history/as-of/", moments.as_of, name="scenario-as-of"),
    path("scenarios/<int:pk>/history/compare/", moments.compare, name="scenario-moments"),
    path("scenarios/<int:pk>/history/restore/", moments.restore, name="scenario-restore"),
]
