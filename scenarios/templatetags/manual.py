from django import template

from scenarios.pages.help import topics

register = template.Library()


@register.simple_tag(takes_context=True)
def help_url(context: template.Context) -> str:
    """An error page may have no request, or one that matched no route."""
    match = getattr(context.get("request"), "resolver_match", None)
    return topics.help_url(match.url_name or "" if match else "")
