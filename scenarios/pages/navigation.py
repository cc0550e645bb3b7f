"""The main navigation, by role."""

from dataclasses import dataclass

from django.http import HttpRequest
from django.urls import reverse

from scenarios.access import Permission, can

# Label, URL name, who sees it, and the first path segments that belong to it.
SECTIONS = (
    ("Home", "home", Permission.READ, {""}),
    (
        "Classes",
        "classes",
        Permission.READ,
        {"classes", "students", "pairs", "companies", "import"},
    ),
    ("Scenarios", "scenarios", Permission.READ, {"scenarios"}),
    ("Plans", "plans", Permission.READ, {"plans", "runs", "compare"}),
    ("Orders", "rosters", Permission.READ_PUBLISHED, {"rosters", "publications"}),
    ("Brigade", "brigade", Permission.READ, {"brigade"}),
    ("History", "history", Permission.READ, {"history"}),
)


@dataclass(frozen=True)
class Link:
    label: str
    url: str
    current: bool


def main_links(request: HttpRequest) -> list[Link]:
    segment = request.path_info.split("/")[1]
    return [
        Link(label, reverse(name), segment in segments)
        for label, name, permission, segments in SECTIONS
        if can(request.user, permission)
    ]
