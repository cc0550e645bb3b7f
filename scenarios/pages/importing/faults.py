"""A file's faults, usable when there are a thousand: by column, by page, or as a file."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import render

from scenarios.files.exports import safe_csv
from scenarios.operations.errors import InputFault
from scenarios.pages.responses import PageRequest, download, paged

FLAG = re.compile(r" \((--[a-z-]+[^()]*|[^()]* for --column|[a-z_]+ over REST)\)")


def without_flags(texts: Iterable[str]) -> list[str]:
    """The reader's advice names options of the command line, for which the page has controls."""
    return [FLAG.sub("", text) for text in texts]


@dataclass(frozen=True)
class FaultGroup:
    key: str
    faults: list[InputFault]


def faults_page(
    request: PageRequest, key: UUID, faults: list[InputFault], roster: bool
) -> HttpResponse:
    if request.GET.get("format") == "csv":
        rows = ((fault.file, fault.row, fault.field, fault.message) for fault in faults)
        content = safe_csv(["file", "row", "column", "what to correct"], rows, for_excel=True)
        return download(content, "to-correct.csv", "text/csv; charset=utf-8")
    by_column = defaultdict(list)
    for fault in faults:
        by_column[fault.file, fault.field].append(fault)
    largest_first = sorted(by_column.values(), key=len, reverse=True)
    groups = [FaultGroup(str(place), each) for place, each in enumerate(largest_first, 1)]
    chosen = next((group for group in groups if group.key == request.GET.get("group")), None)
    context = {
        "key": key,
        "roster": roster,
        "count": len(faults),
        "groups": groups,
        "chosen": chosen,
        "page": paged(request, chosen.faults if chosen else faults),
    }
    return render(request, "importing/faults.html", context)
