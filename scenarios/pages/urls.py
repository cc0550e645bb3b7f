from django.urls import include, path

from scenarios.pages import home
from scenarios.pages.accounts import own, people
from scenarios.pages.classes import columns, companies, pairs, students
from scenarios.pages.classes import listing as classes
from scenarios.pages.importing import views as importing
from scenarios.pages.importing.undo import undo as undo_page
from scenarios.pages.plans import uploading
from scenarios.pages.plans.own_columns import own_columns
from scenarios.pages.runs import actions as run_actions
from scenarios.pages.runs import detail as run_detail
from scenarios.pages.runs import listing as runs
from scenarios.pages.runs import progress as run_progress
from scenarios.pages.scenario import editor, pins
from scenarios.pages.scenario import views as scenarios

urlpatterns = [
    path("", home.home, name="home"),
    path("login/", own.sign_in, name="login"),
    path("logout/", own.sign_out, name="logout"),
    path("account/password/", own.change_password, name="password"),
    path("account/tokens/", own.tokens, name="tokens"),
    path("account/tokens/<int:pk>/revoke/", own.revoke_token, name="token-revoke"),
    path("people/", people.people, name="people"),
    path("people/new/", people.person, name="person-new"),
    path("people/<int:pk>/", people.person, name="person"),
    path("people/<int:pk>/password/", people.reset_password, name="person-password"),
    path("classes/", classes.classes, name="classes"),
    path("classes/<int:year>/", classes.one_class, name="class"),
    path("classes/<int:year>/mark/", classes.mark, name="class-mark"),
    path("classes/<int:year>/graduate/", classes.graduate, name="class-graduate"),
    path("classes/<int:year>/students/new/", students.add_student, name="student-new"),
    path("classes/<int:year>/pairs/", pairs.pairs, name="pairs"),
    path("classes/<int:year>/pairs/<int:pk>/remove/", pairs.remove_pair, name="pair-remove"),
    path("students/options/", classes.student_options, name="student-options"),
    path("students/<int:pk>/", students.student, name="student"),
    path("students/<int:pk>/edit/", students.edit_student, name="student-edit"),
    path("students/<int:pk>/left/", students.mark_left, name="student-left"),
    path("students/<int:pk>/delete/", students.delete_student, name="student-delete"),
    path("columns/", columns.columns, name="columns"),
    path("companies/", companies.companies, name="companies"),
    path("companies/<int:pk>/", companies.company, name="company-edit"),
    path("companies/<int:pk>/delete/", companies.delete_company, name="company-delete"),
    path("battalions/<int:pk>/", companies.battalion, name="battalion-edit"),
    path("import/", importing.upload, name="import"),
    path("imports/<int:pk>/undo/", undo_page, name="import-undo"),
    path("import/template.<str:suffix>", importing.template, name="import-template"),
    path("import/<uuid:key>/columns/", importing.columns, name="import-columns"),
    path("import/<uuid:key>/preview/", importing.preview, name="import-preview"),
    path("scenarios/", scenarios.scenarios, name="scenarios"),
    path("scenarios/new/", scenarios.new, name="scenario-new"),
    path("scenarios/<int:pk>/", editor.scenario, name="scenario"),
    path("scenarios/<int:pk>/check/", editor.check, name="scenario-check"),
    path("scenarios/<int:pk>/clone/", scenarios.clone, name="scenario-clone"),
    path("scenarios/<int:pk>/archive/", scenarios.archive, name="scenario-archive"),
    path("scenarios/<int:pk>/rules.toml", scenarios.export_file, name="scenario-export"),
    path("scenarios/<int:pk>/import/", scenarios.import_file, name="scenario-import"),
    path("scenarios/<int:pk>/runs/", runs.scenario_runs, name="scenario-runs"),
    path("scenarios/<int:pk>/plans/upload/", uploading.upload, name="scenario-plan-upload"),
    path("scenarios/<int:pk>/pins/", pins.pins, name="scenario-pins"),
    path("scenarios/<int:pk>/pins/upload/", pins.upload_pins, name="scenario-pins-upload"),
    path("pins/<int:pk>/remove/", pins.remove_pin, name="pin-remove"),
    path("waivers/<int:pk>/remove/", pins.remove_waiver, name="waiver-remove"),
    path("runs/", runs.runs, name="runs"),
    path("runs/<int:pk>/", run_detail.run, name="run"),
    path("runs/<int:pk>/progress/", run_progress.progress, name="run-progress"),
    path("runs/<int:pk>/model.<str:suffix>", run_detail.model_file, name="run-model"),
    path("runs/<int:pk>/cancel/", run_actions.cancel, name="run-cancel"),
    path("runs/<int:pk>/again/", run_actions.again, name="run-again"),
    path("runs/<int:pk>/fixes/<int:index>/", run_actions.fix, name="run-fix"),
    path("plans/<int:pk>/repair/", run_actions.repair, name="plan-repair"),
    path("plans/<int:pk>/own-columns.<str:form>", own_columns, name="plan-own-columns"),
    path("help/", include("scenarios.pages.help.urls")),
    path("", include("scenarios.pages.accounts.urls")),
    path("", include("scenarios.pages.plans.urls")),
    path("", include("scenarios.pages.history.urls")),
]
