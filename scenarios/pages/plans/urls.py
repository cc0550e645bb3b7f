from django.urls import path

from scenarios.pages.plans import (
    audit,
    board,
    brigade,
    companies,
    compare,
    costs,
    downloads,
    listing,
    publications,
    publishing,
    rosters,
)
from scenarios.pages.runs import moves_by_hand

urlpatterns = [
    path("scenarios/<int:pk>/solve/", moves_by_hand.ask, name="scenario-solve"),
    path("plans/", listing.plans, name="plans"),
    path("plans/<int:pk>/rename/", listing.rename, name="plan-rename"),
    path("plans/<int:pk>/", audit.audit, name="plan"),
    path("plans/<int:pk>/students/", audit.students, name="plan-students"),
    path("plans/<int:pk>/brief/", audit.brief, name="plan-brief"),
    path("plans/<int:pk>/companies/", companies.companies, name="plan-companies"),
    path("plans/<int:pk>/companies/<int:company>/", companies.company, name="plan-company"),
    path("plans/<int:pk>/brigade/", brigade.under_plan, name="plan-brigade"),
    path("plans/<int:pk>/costs/", costs.costs, name="plan-costs"),
    path("plans/<int:pk>/costs/ask/", costs.ask, name="plan-costs-ask"),
    path("plans/<int:pk>/costs/stop/", costs.stop, name="plan-costs-stop"),
    path("plans/<int:pk>/trade-offs/", costs.draw, name="plan-costs-draw"),
    path("plans/<int:pk>/trade-offs/<int:trade_off>/", costs.open_point, name="plan-costs-open"),
    path("plans/<int:pk>/board/", board.board, name="plan-board"),
    path("plans/<int:pk>/board/further/", board.further_moves, name="plan-board-further"),
    path("plans/<int:pk>/edits/<int:edit>/undo/", board.undo, name="plan-undo"),
    path("plans/<int:pk>/edits/<int:edit>/pin/", board.pin, name="plan-pin"),
    path("plans/<int:pk>/publish/", publishing.publish, name="plan-publish"),
    path("plans/<int:pk>/submit/", publishing.submit, name="plan-submit"),
    path("plans/<int:pk>/return/", publishing.send_back, name="plan-return"),
    path("plans/<int:pk>/export/", downloads.choices, name="plan-downloads"),
    path("plans/<int:pk>/export/<slug:form>/", downloads.whole_plan, name="plan-download"),
    path("plans/<int:pk>/rosters/", rosters.every_company, name="plan-rosters"),
    path("rosters/", rosters.published, name="rosters"),
    path("rosters/<int:pk>/<int:company>/", rosters.one_company, name="roster"),
    path(
        "rosters/<int:pk>/<int:company>/orders.xlsx", downloads.company_orders, name="roster-orders"
    ),
    path(
        "rosters/<int:pk>/<int:company>/<slug:form>/", downloads.one_company, name="roster-download"
    ),
    path("classes/<int:year>/publications/", publications.publications, name="publications"),
    path("publications/<int:pk>/effect/", publications.put_into_effect, name="publication-effect"),
    path("publications/<int:pk>/reverse/", publications.reverse_effect, name="publication-reverse"),
    path("publications/<int:pk>/withdraw/", publications.withdraw, name="publication-withdraw"),
    path("publications/<int:pk>/day/", publications.set_move_date, name="publication-day"),
    path("publications/<int:pk>/read/", rosters.read, name="publication-read"),
    path("publications/<int:pk>/notices/", rosters.notices, name="notices"),
    path("publications/<int:pk>/notices/<int:company>/", rosters.notices, name="notices"),
    path("publications/<int:pk>/mail-merge.csv", downloads.for_mail_merge, name="mail-merge"),
    path("compare/", compare.compare, name="compare"),
    path("brigade/", brigade.as_it_stands, name="brigade"),
]
