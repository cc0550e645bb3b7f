"""The part of the manual that each page's Help link opens."""

from django.urls import reverse

# A name also stands for those that begin with it and a hyphen. The longest match wins.
TOPICS = {
    "home": "workflow",
    "login": "accounts#signing-in",
    "set-up": "accounts#the-first-admin",
    "welcome": "accounts#officers-from-a-file",
    "officers": "accounts#officers-from-a-file",
    "password": "accounts#signing-in",
    "people": "accounts#add-a-colleague",
    "person": "accounts#add-a-colleague",
    "tokens": "api#tokens",
    "import": "workflow#import-the-roster",
    "import-columns": "reading",
    "classes": "workflow",
    "class": "workflow",
    "student": "late-changes",
    "student-history": "history",
    "pairs": "files#pairs",
    "columns": "files#confidential-columns",
    "companies": "companies",
    "company": "companies",
    "battalion": "companies",
    "scenarios": "workflow#make-a-scenario",
    "scenario": "workflow#make-a-scenario",
    "scenario-import": "files#rules",
    "scenario-pins": "files#pins",
    "scenario-runs": "workflow#solve",
    "scenario-solve": "workflow#solve",
    "scenario-history": "history#going-back",
    "scenario-as-of": "history#going-back",
    "scenario-moments": "history#going-back",
    "runs": "workflow#solve",
    "run": "clashing-rules",
    "run-progress": "workflow#solve",
    "plans": "audit",
    "plan": "audit",
    "plan-board": "publishing#adjust-by-hand",
    "plan-costs": "wishes#what-does-it-cost",
    "plan-downloads": "publishing#export",
    "plan-brigade": "brigade",
    "plan-publish": "orders",
    "compare": "audit#compare-plans",
    "publications": "orders#follow-the-orders",
    "publication": "orders",
    "rosters": "orders#what-an-officer-sees",
    "roster": "orders#what-an-officer-sees",
    "mail-merge": "orders",
    "notices": "orders",
    "brigade": "brigade",
    "history": "history",
}


def topic_of(url_name: str) -> str | None:
    while url_name and url_name not in TOPICS:
        url_name = url_name.rpartition("-")[0]
    return TOPICS.get(url_name)


def help_url(url_name: str) -> str:
    name, mark, anchor = (topic_of(url_name) or "").partition("#")
    return reverse("help-page", args=[name]) + mark + anchor if name else reverse("help")
