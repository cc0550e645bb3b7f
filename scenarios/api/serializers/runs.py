from typing import Any

from rest_framework import serializers
from rest_framework.serializers import CharField, DateTimeField, FloatField, Serializer, UUIDField

from scenarios.access import Reader, sees_confidential
from scenarios.api.serializers.companies import CompanyEnds, WithCompanyNames
from scenarios.api.serializers.fields import Choice, Filters, Input, Number, Text, ordering, texts
from scenarios.api.serializers.scenarios import OptionsSerializer
from scenarios.files.reports import result_json
from scenarios.files.verdicts import UPLOADED, run_verdict
from scenarios.models import Run
from scenarios.queries.runs import queue_places, result_for, solver_plan
from scenarios.queries.staleness import staleness_by_run
from solver.goals import GOALS


class MessageSerializer(Serializer):
    text = CharField()


class RepairMoveSerializer(WithCompanyNames, CompanyEnds, MessageSerializer):
    """The text is the move's cause. Who has arrived has no `from`; who has left, no `to`."""

    alpha = CharField()


class WishResultSerializer(MessageSerializer):
    """A term of the goal, or a wish. A confidential one has no `value` for other readers."""

    kind = CharField()
    of = CharField(allow_null=True)
    priority = Number()
    value = FloatField(allow_null=True)
    bound = FloatField(allow_null=True)


class ProgressSerializer(Serializer):
    phase = CharField()
    best = FloatField(source="objective", allow_null=True)
    bound = FloatField(allow_null=True)
    seconds = FloatField(allow_null=True)


class RunSerializer(OptionsSerializer):
    """The fields of the result, from `status` on, are null until the run is done."""

    id = Number()
    scenario = Number(source="scenario_id")
    from_plan = Number(source="from_plan_id", allow_null=True)
    batch = UUIDField(allow_null=True, help_text="Shared by the runs of one comparison.")
    state = Choice(Run.State.values)
    queue_place = Number(allow_null=True)
    progress = ProgressSerializer(allow_null=True)
    failure = CharField()
    log = CharField()
    stale = CharField(help_text="What has changed since the run; empty if nothing has.")
    started_by = CharField()
    created_at = DateTimeField()
    started_at = DateTimeField(allow_null=True)
    finished_at = DateTimeField(allow_null=True)
    versions = serializers.DictField(child=CharField())

    status = Choice(Run.Status.values, allow_null=True)
    verdict = CharField(allow_null=True)
    plan = Number(allow_null=True)
    objective = FloatField(allow_null=True)
    bound = FloatField(allow_null=True)
    seconds = FloatField(allow_null=True)
    stayers = Number(allow_null=True)
    pairs = Number(allow_null=True)
    warnings = texts(allow_null=True)
    conflicts = MessageSerializer(many=True, allow_null=True)
    fixes = MessageSerializer(many=True, allow_null=True)
    still_broken = MessageSerializer(many=True, allow_null=True)
    moves = RepairMoveSerializer(many=True, allow_null=True)
    model = serializers.DictField(allow_null=True)
    wishes = WishResultSerializer(many=True, allow_null=True)
    found_by = CharField(allow_null=True, help_text="search or model.")
    proof = CharField(allow_null=True, help_text="arithmetic, relaxed model or full model.")


def runs_json(reader: Reader, runs: list[Run]) -> list[dict[str, Any]]:
    """In the same few queries for any number of runs whose `plans` are prefetched."""
    stale, places, serializer = staleness_by_run(runs), queue_places(), RunSerializer()
    found = []
    for run in runs:
        live = {"queue_place": places.get(run.pk), "stale": stale[run.pk].text}
        progress = run if run.state == Run.State.RUNNING else None
        values = vars(run) | live | {"progress": progress} | _outcome(reader, run)
        found.append({"id": run.pk} | serializer.to_representation(values))
    return found


def _outcome(reader: Reader, run: Run) -> dict[str, Any]:
    result, plan = result_for(reader, run), solver_plan(run)
    if result is None:
        upload = {"status": run.status, "verdict": UPLOADED.text, "plan": plan and plan.pk}
        blank = dict.fromkeys(("status", "objective", "bound", "seconds"))
        return blank | upload if run.is_upload else blank
    return result_json(result, sees_confidential(reader)) | {
        "verdict": run_verdict(result, run.options).text,
        "plan": plan and plan.pk,
    }


class RunOptionsSerializer(OptionsSerializer):
    keep_moves = serializers.BooleanField(
        required=False,
        help_text="Whether to keep moves made by hand. Left out: a repair does, and others warn.",
    )


class StartSerializer(RunOptionsSerializer):
    """Each option takes the place of the scenario's own, for this run."""

    from_plan = Number(required=False, help_text="The plan to repair. Default: the published one.")


class ComparisonSerializer(Serializer):
    batch = UUIDField()
    runs = RunSerializer(many=True)


class RunFilters(Filters):
    scenario = Number(required=False)
    class_year = Number(source="scenario__class_year", required=False)
    state = Choice(Run.State.values, required=False)
    status = Choice(Run.Status.values, required=False)
    goal = Choice(list(GOALS), required=False)
    batch = UUIDField(required=False)
    started_by = Text()
    ordering = ordering("id")


class FixSerializer(Input):
    index = Number(default=0, help_text="The fix's place in the run's `fixes`, from 0.")


class ModelQuery(Serializer):
    format = Choice(("lp", "mps"), default="lp")
