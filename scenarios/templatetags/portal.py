"""The tags and filters that every page may use."""

from collections.abc import Iterable
from datetime import datetime

from django import template
from django.contrib.messages.storage.base import Message
from django.core.paginator import Page
from django.forms import BoundField
from django.utils import dateformat, timezone
from django.utils.html import format_html

from scenarios.access import Permission, Reader, can
from scenarios.files.verdicts import term_status
from scenarios.models import Company, Run
from scenarios.models.brigade import current_names
from scenarios.models.scenario import SolveOptions
from scenarios.pages import navigation
from scenarios.pages.icons import ICONS
from scenarios.queries import workers
from scenarios.queries.run_labels import open_verdict
from solver.goals import GOALS

register = template.Library()

MESSAGE_TONES = {"success": "good", "warning": "warn", "error": "bad"}
RUN_TONES = {
    "queued": ("neutral", "clock"),
    "running": ("info", "clock"),
    "cancelled": ("neutral", ""),
    "failed": ("bad", ""),
}


@register.filter
def may(user: Reader, permission: str) -> bool:
    return can(user, Permission[permission.upper()])


@register.simple_tag
def icon(name: str) -> str:
    markup = '<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d="{}"/></svg>'
    return format_html(markup, ICONS[name])


@register.simple_tag
def badge(tone: str, text: str, symbol: str = "") -> str:
    return format_html('<span class="badge {}">{}{}</span>', tone, icon(symbol or tone), text)


@register.simple_tag
def run_badge(run: Run) -> str:
    if run.state == Run.State.DONE:
        verdict = open_verdict(run.result, run.options)
        # Green is kept for the audit, which also knows how the plan compares with today.
        return badge("info" if verdict.tone == "good" else verdict.tone, verdict.label)
    tone, symbol = RUN_TONES[run.state]
    return badge(tone, run.get_state_display(), symbol)


register.filter(term_status)


@register.inclusion_tag("parts/field.html")
def field(bound: BoundField) -> dict[str, BoundField]:
    return {"field": bound}


@register.filter
def tone(message: Message) -> str:
    return MESSAGE_TONES.get(message.level_tag, "info")


@register.filter
def number(value: float | str | None, places: int = 2) -> str:
    """With thousands separators, and no more decimals than it needs."""
    if value is None or value == "":
        return "\N{EN DASH}"
    text = f"{float(value):z,.{places}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


@register.filter
def company_name(number: int | None) -> str:
    """For a cell: "7" or "A1". Empty for nobody's, so that `default` can follow."""
    return "" if number in (None, "") else current_names().name(number or 0)


@register.filter
def company_names(numbers: Iterable[int]) -> str:
    return ", ".join(map(current_names().name, numbers))


@register.filter
def company(number: int) -> str:
    """For a sentence: "company 7", "company A1", "Team 1". Add `capfirst` for a heading."""
    return current_names().company(number)


@register.filter
def companies(numbers: Iterable[int]) -> str:
    return current_names().companies(numbers)


@register.filter
def battalion(number: int) -> str:
    return current_names().battalion(number)


@register.filter
def battalion_name(number: int | None) -> str:
    return "" if number is None else current_names().battalion_name(number)


@register.filter
def when(moment: datetime | None) -> str:
    if not moment:
        return ""
    local = timezone.localtime(moment)
    iso, zoned, short = (dateformat.format(local, form) for form in ("c", "H:i:s T", "j M Y, H:i"))
    return format_html('<time class="nowrap" datetime="{}" title="{}">{}</time>', iso, zoned, short)


@register.filter
def page_numbers(page: Page) -> Iterable[int | str]:
    return page.paginator.get_elided_page_range(page.number, on_each_side=2, on_ends=1)


@register.simple_tag(takes_context=True)
def main_links(context: template.RequestContext) -> list[navigation.Link]:
    return navigation.main_links(context["request"])


@register.simple_tag
def worker_alive() -> bool:
    return workers.any_alive()


@register.simple_tag
def has_companies() -> bool:
    return Company.objects.filter(active=True).exists()


@register.filter
def goal_title(run_or_scenario: SolveOptions) -> str:
    return GOALS[run_or_scenario.options.goal].title
