from django.contrib import admin

from scenarios import models
from scenarios.admin import records, results, scenarios, students, users


def register_models() -> None:
    """Rules, pins, teams and changes show inside their owners; snapshots and uploads never do."""
    pages = {
        models.Student: students.StudentAdmin,
        models.Pair: records.PairAdmin,
        models.Sport: records.SportAdmin,
        models.Company: records.CompanyAdmin,
        models.Battalion: records.BattalionAdmin,
        models.ClassYear: records.ClassYearAdmin,
        models.Scenario: scenarios.ScenarioAdmin,
        models.Run: results.RunAdmin,
        models.Plan: results.PlanAdmin,
        models.Edit: results.EditAdmin,
        models.Publication: results.PublicationAdmin,
        models.Worker: results.WorkerAdmin,
        models.Event: results.EventAdmin,
        models.User: users.UserAdmin,
        models.ApiToken: users.ApiTokenAdmin,
    }
    for model, page in pages.items():
        if not admin.site.is_registered(model):  # tests that change the settings load apps again
            admin.site.register(model, page)
