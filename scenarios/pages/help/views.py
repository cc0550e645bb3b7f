"""The manual holds no data, so it needs no sign-in: it also tells how to get one."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from scenarios.pages.help import manual

LONGEST_SEARCH = 100
EXCERPT = 200


@require_safe
def index(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("q", "").strip()[:LONGEST_SEARCH]
    found = [(p, s, _excerpt(s.text, text)) for p, s in manual.search(text)] if text else []
    context = {"contents": manual.contents(), "text": text, "found": found}
    return render(request, "help/index.html", context)


@require_safe
def one_page(request: HttpRequest, name: str) -> HttpResponse:
    if name not in manual.contents():
        raise Http404
    context = {"contents": manual.contents(), "manual_page": manual.manual_page(name)}
    return render(request, "help/page.html", context)


@require_safe
def image(request: HttpRequest, name: str) -> HttpResponse:
    images = {path.stem: path for path in manual.docs_folder().glob("images/*.png")}
    if name not in images:
        raise Http404
    return HttpResponse(images[name].read_bytes(), "image/png")


def _excerpt(text: str, search: str) -> str:
    """From the start of the sentence that holds the first word."""
    found = max(0, text.lower().find(search.lower().split()[0]))
    start = text.rfind(". ", max(0, found - EXCERPT // 2), found)
    start = start + 2 if start >= 0 else text.rfind(" ", 0, max(0, found - EXCERPT // 2)) + 1
    return text[start : start + EXCERPT] + "…" * (len(text) > start + EXCERPT)
