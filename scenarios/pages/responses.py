"""What every view shares: signing in, permissions, error pages, paging and downloads."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.http import content_disposition_header, url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods
from django_htmx.http import HttpResponseClientRedirect, HttpResponseClientRefresh

from scenarios.access import Actor, Permission, require
from scenarios.models import Channel, User
from scenarios.operations.errors import Invalid, OperationError

View = Callable[..., HttpResponseBase]
GET = ("GET", "HEAD")
POST = ("POST",)
FORM = GET + POST
PAGE_SIZE = 50
MOST_PAGES_AT_ONCE = 100


class PageRequest(HttpRequest):
    """A request as views under the `page` decorator get it: signed in, with an actor."""

    user: User
    actor: Actor


def page(*permissions: Permission, methods: tuple[str, ...] = GET) -> Callable[[View], View]:
    """For signed-in users with all these permissions. An `OperationError` becomes a page."""

    def decorate(view: View) -> View:
        allowed_view = require_http_methods(list(methods))(view)

        @wraps(view)
        def guarded(request: PageRequest, **arguments: Any) -> HttpResponseBase:
            if not request.user.is_authenticated:
                return _to_sign_in(request)
            require(request.user, *permissions)
            request.actor = Actor(request.user, Channel.PAGE)
            try:
                return allowed_view(request, **arguments)
            except OperationError as error:
                return _refusal(request, error)

        return never_cache(guarded)

    return decorate


def is_htmx(request: HttpRequest) -> bool:
    return request.headers.get("HX-Request") == "true"


def go_to(request: HttpRequest, url: str) -> HttpResponse:
    """Redirect the whole browser window, also in answer to an htmx request."""
    return HttpResponseClientRedirect(url) if is_htmx(request) else HttpResponseRedirect(url)


def posted(request: HttpRequest) -> Any:
    """The data to bind a form to. Unlike `request.POST or None`, an empty POST still counts."""
    return request.POST if request.method == "POST" else None


@contextmanager
def errors_into(form: forms.BaseForm) -> Iterator[None]:
    """Show a refusal on the form, each fault by its field, and carry on after the block."""
    try:
        yield
    except Invalid as error:
        shown = {field.name for field in form.visible_fields()}
        for fault in error.faults:
            form.add_error(fault.field if fault.field in shown else None, fault.message)
    except OperationError as error:
        form.add_error(None, str(error))


def paged(request: HttpRequest, items: Any, size: int = PAGE_SIZE) -> Page:
    """`?page=all` is how tables.js gets the rows of every page, to sort, filter or export them."""
    asked = request.GET.get("page")
    return Paginator(items, size * MOST_PAGES_AT_ONCE if asked == "all" else size).get_page(asked)


def download(content: bytes | str, name: str, content_type: str) -> HttpResponse:
    disposition = content_disposition_header(True, name)
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


def _to_sign_in(request: HttpRequest) -> HttpResponse:
    # Only a whole page is worth coming back to.
    whole_page = request.method in GET and not is_htmx(request)
    wanted = request.get_full_path() if whole_page else _referrer(request)
    return go_to(request, redirect_to_login(wanted or "/").url)


def _refusal(request: HttpRequest, error: OperationError) -> HttpResponse:
    if is_htmx(request):
        messages.error(request, str(error))
        return HttpResponseClientRefresh()
    context = {"error": error, "back": _referrer(request)}
    status = 400 if isinstance(error, Invalid) else 409
    return render(request, "errors/refused.html", context, status=status)


def _referrer(request: HttpRequest) -> str:
    url = request.headers.get("Referer", "")
    return url if url_has_allowed_host_and_scheme(url, request.get_host()) else ""
