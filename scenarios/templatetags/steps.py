from django import template

from scenarios.access import Reader, can
from scenarios.models import Plan
from scenarios.pages.classes.state import ClassState
from scenarios.pages.classes.steps import next_step, stages
from scenarios.pages.plans.story import story_of

register = template.Library()


@register.inclusion_tag("classes/next_step.html")
def class_steps(user: Reader, state: ClassState, page: str = "") -> dict[str, object]:
    """No button leads to the `page` that it is on."""
    step = next_step(user, state)
    offered = can(user, step.needs) and step.url != page
    return {"year": state.year, "stages": stages(state), "step": step, "offered": offered}


@register.inclusion_tag("plans/_story.html")
def plan_story(user: Reader, plan: Plan) -> dict[str, object]:
    return {"chapters": story_of(user, plan)}
