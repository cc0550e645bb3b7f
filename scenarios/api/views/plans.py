"""Plans: reading them, adjusting them by hand, repairing and publishing them."""

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from scenarios.access import Permission, sees_confidential
from scenarios.api.pagination import ClassPaging
from scenarios.api.serializers import audits, moves, orders
from scenarios.api.serializers import plans as serializers
from scenarios.api.serializers.runs import RunOptionsSerializer, RunSerializer
from scenarios.api.serializers.scenarios import ScenarioSerializer
from scenarios.api.views import assignments
from scenarios.api.views.base import BaseViewSet, find, versioned
from scenarios.api.views.responses import PLANS, plan_response, scenario_response, started
from scenarios.files.reports import audit_json, verdict_json
from scenarios.operations import edits
from scenarios.operations.publishing import publish_plan
from scenarios.operations.runs import start_repair
from scenarios.operations.signoff import return_plan, submit_plan
from scenarios.queries.overview import brigade_view
from scenarios.queries.plans import audit_for, edits_for, plan_differences
from scenarios.queries.signoff import sign_off
from scenarios.queries.snapshots import snapshot_problem
from scenarios.queries.staleness import staleness_of
from scenarios.queries.student_rules import student_report
from scenarios.queries.submissions import latest_submission, shown_to


class PlanViewSet(ListModelMixin, BaseViewSet):
    """The solver's plans, and those made from them by hand."""

    queryset = PLANS
    serializer_class = serializers.PlanSerializer
    filters = serializers.PlanFilters
    writes = (Permission.PLAN,)

    def retrieve(self, request: Request, pk: str) -> Response:
        return plan_response(self, self.get_object())

    @extend_schema(request=serializers.PlanNameSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        """Name the plan."""
        plan, given = self.get_object(), self.body(serializers.PlanNameSerializer)
        return plan_response(self, edits.rename_plan(self.actor, plan, **given))

    @assignments.documented()
    @action(detail=True, pagination_class=ClassPaging)
    def assignments(self, request: Request, pk: str) -> HttpResponseBase:
        """Each student's new company, by alpha. One page holds a whole class."""
        return assignments.of_plan(self, self.get_object())

    @extend_schema(responses=audits.AuditSerializer)
    @action(detail=True)
    def audit(self, request: Request, pk: str) -> Response:
        """Every rule's status, and each figure by company before and after."""
        plan = self.get_object()
        publications = serializers.PublicationSerializer(
            plan.publications.all(), many=True, context=self.get_serializer_context()
        )
        standing = {"plan": plan.pk, "status": plan.status, "stale": staleness_of(plan.run).text}
        audit = audit_for(self.user, plan)
        options = None if plan.run.is_upload else plan.run.options
        figures = audit_json(audit, sees_confidential(self.user))
        figures |= verdict_json(snapshot_problem(plan.run), options, audit)
        return Response({**standing, "publications": publications.data, **figures})

    @extend_schema(parameters=[audits.AlphaQuery], responses=audits.StudentReportSerializer)
    @action(detail=True)
    def student(self, request: Request, pk: str) -> Response:
        """Where one student goes, and which rules bind them."""
        report = student_report(self.user, self.get_object(), **self.query(audits.AlphaQuery))
        if report is None:
            raise NotFound("Nobody in this plan has that alpha.")
        return self.shown(audits.StudentReportSerializer, report)

    @extend_schema(responses=serializers.BrigadeSerializer)
    @action(detail=True)
    def brigade(self, request: Request, pk: str) -> Response:
        """What each company holds under this plan, all classes together."""
        return self.shown(serializers.BrigadeSerializer, brigade_view(self.user, self.get_object()))

    @extend_schema(
        parameters=[serializers.CompareQuery], responses=serializers.PlanComparisonSerializer
    )
    @action(detail=False)
    def compare(self, request: Request) -> Response:
        """Plans side by side, with the students whom they place differently."""
        plans = [find(PLANS, pk) for pk in self.query(serializers.CompareQuery)["plans"]]
        comparison = {"plans": plans, "differences": plan_differences(self.user, plans)}
        return self.shown(serializers.PlanComparisonSerializer, comparison)

    @extend_schema(parameters=[moves.ProposalSerializer], responses=moves.PreviewSerializer)
    @action(detail=True, reads=writes)
    def preview(self, request: Request, pk: str) -> Response:
        """What a move or a swap would break, mend and do to pairs and balance."""
        plan, proposal = self.get_object(), self.query(moves.ProposalSerializer)
        return self.shown(moves.PreviewSerializer, edits.preview_move(self.actor, plan, **proposal))

    @extend_schema(parameters=[moves.SwapQuery], responses=moves.SwapSerializer(many=True))
    @action(detail=True, reads=writes)
    def swaps(self, request: Request, pk: str) -> Response:
        """The best partners to swap with, of those that keep every rule."""
        swaps = edits.suggest_swaps(self.actor, self.get_object(), **self.query(moves.SwapQuery))
        return self.paged(moves.SwapSerializer, swaps)

    @extend_schema(responses=moves.MoveSerializer(many=True))
    @action(detail=True, url_path="moves", url_name="moves")
    def list_moves(self, request: Request, pk: str) -> Response:
        """The plan's moves by hand, oldest first."""
        return self.paged(moves.MoveSerializer, edits_for(self.user, self.get_object()))

    @extend_schema(request=moves.NewMoveSerializer, responses={201: moves.MoveSerializer})
    @list_moves.mapping.post
    def move(self, request: Request, pk: str) -> Response:
        """Move or swap, even where it breaks a rule. Carry on with the answer's `plan`.

        The solver's own plan and published ones never change: a move in one makes a new plan.
        The ETag is that plan's version.
        """
        plan, given = self.get_object(), self.body(moves.NewMoveSerializer)
        edit = edits.move_student(self.actor, plan, **given)
        return versioned(self.shown(moves.MoveSerializer, edit, 201), edit.plan.version)

    @extend_schema(request=moves.UndoSerializer, responses=serializers.PlanSerializer)
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, pk: str) -> Response:
        """Take back one move."""
        plan, given = self.get_object(), self.body(moves.UndoSerializer)
        edit = find(plan.edits.all(), given.pop("move")) if "move" in given else None
        return plan_response(self, edits.undo_edit(self.actor, plan, edit, **given))

    @extend_schema(request=moves.PinMoveSerializer, responses=ScenarioSerializer)
    @action(detail=True, methods=["post"])
    def pin(self, request: Request, pk: str) -> Response:
        """Make a move a pin of the scenario, which later runs respect."""
        plan, given = self.get_object(), self.body(moves.PinMoveSerializer)
        edits.pin_edit(self.actor, find(plan.edits.all(), given["move"]), both=given["both"])
        return scenario_response(self, plan.run.scenario)

    @extend_schema(request=RunOptionsSerializer, responses={202: RunSerializer})
    @action(detail=True, methods=["post"])
    def repair(self, request: Request, pk: str) -> Response:
        """Queue a run that moves the fewest students so that today's rules hold."""
        plan, options = self.get_object(), self.body(RunOptionsSerializer)
        keep_moves = options.pop("keep_moves", None)
        return started(self, start_repair(self.actor, plan, options, keep_moves=keep_moves))

    @extend_schema(responses=serializers.SignOffSerializer)
    @action(detail=True, url_path="sign-off")
    def sign_off(self, request: Request, pk: str) -> Response:
        """What an approver must know before publishing."""
        plan = self.get_object()
        review = sign_off(self.user, plan)
        shown = vars(review) | {"needs_override": review.needs_override}
        shown["submission"] = latest_submission(self.user, plan)
        return self.shown(serializers.SignOffSerializer, shown)

    @extend_schema(request=orders.SubmitSerializer, responses=orders.SubmissionSerializer)
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, pk: str) -> Response:
        """Ask the approvers to publish it."""
        plan, given = self.get_object(), self.body(orders.SubmitSerializer)
        return self.shown(orders.SubmissionSerializer, submit_plan(self.actor, plan, **given))

    @extend_schema(request=orders.ReturnSerializer, responses=orders.SubmissionSerializer)
    @action(detail=True, methods=["post"], url_path="return", writes=(Permission.PUBLISH,))
    def send_back(self, request: Request, pk: str) -> Response:
        """Return a submitted plan to its planner."""
        plan, given = self.get_object(), self.body(orders.ReturnSerializer)
        returned = shown_to(self.user, return_plan(self.actor, plan, **given))
        return self.shown(orders.SubmissionSerializer, returned)

    @extend_schema(
        request=serializers.PublishSerializer, responses=serializers.PublicationSerializer
    )
    @action(detail=True, methods=["post"], writes=(Permission.PUBLISH,))
    def publish(self, request: Request, pk: str) -> Response:
        """Make it its class's final plan. The body may be empty, unless there are objections."""
        plan, given = self.get_object(), self.body(serializers.PublishSerializer)
        return self.shown(
            serializers.PublicationSerializer, publish_plan(self.actor, plan, **given)
        )
