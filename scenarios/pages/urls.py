from django.urls import include, path

from scenarios.pages.accounts import own

urlpatterns = [
    *(path(f"soon/{n}/", own.change_password, name=n) for n in ("classes", "scenarios", "runs", "import", "people", "rosters", "brigade", "history")),
    *(path(f"soon/{n}/<int:pk>/", own.change_password, name=n) for n in ("class", "student", "scenario", "run", "plan-repair")),
    path("", own.change_password, name="home"),
    path("login/", own.sign_in, name="login"),
    path("logout/", own.sign_out, name="logout"),
    path("account/password/", own.change_password, name="password"),
    path("account/tokens/", own.tokens, name="tokens"),
    path("account/tokens/<int:pk>/revoke/", own.revoke_token, name="token-revoke"),
    path("", include("scenarios.pages.plans.urls")),
    path("", include("scenarios.pages.history.urls")),
]
