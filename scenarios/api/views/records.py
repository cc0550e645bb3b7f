"""The data that curators keep: students, pairs, sports, companies, battalions and classes."""

from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from scenarios.access import Permission
from scenarios.api.pagination import ClassPaging
from scenarios.api.serializers import records as serializers
from scenarios.api.serializers.history import EntrySerializer
from scenarios.api.serializers.orders import OrderSerializer
from scenarios.api.views.assignments import documented, of_class, orders_of_class
from scenarios.api.views.base import BaseViewSet, versioned
from scenarios.history.log import open_for_editing, student_timeline
from scenarios.models import Battalion, ClassYear, Company, Pair, Sport, Student
from scenarios.operations.records import Record, delete_record, save_record


class RecordViewSet(ListModelMixin, BaseViewSet):
    writes: tuple[Permission, ...] = (Permission.CURATE,)
    serializer_class: type[serializers.VersionedSerializer]

    def create(self, request: Request) -> Response:
        return self._answer(self._save(self.get_queryset().model(), partial=False), 201)

    def retrieve(self, request: Request, **key: Any) -> Response:
        return self._answer(self.get_object())

    def partial_update(self, request: Request, **key: Any) -> Response:
        return self._answer(self._save(self.get_object(), partial=True))

    def destroy(self, request: Request, **key: Any) -> Response:
        with self.unless_stale() as record:
            delete_record(self.actor, record)
        return Response(status=204)

    def _save(self, record: Record, partial: bool) -> Record:
        given = self.body(self.serializer_class, partial)
        version, reason = given.pop("version", None), given.pop("reason", "")
        values = {name.removesuffix("_id"): value for name, value in given.items()}
        return save_record(self.actor, record, values, version=version, reason=reason)

    def _answer(self, record: Record, status: int = 200) -> Response:
        version = open_for_editing(self.user, record)
        return versioned(self.shown(self.serializer_class, record, status), version)


class StudentViewSet(RecordViewSet):
    """Students, by alpha. Deleting one leaves past plans as they were."""

    queryset = Student.objects.prefetch_related("sports")
    serializer_class = serializers.StudentSerializer
    filters = serializers.StudentFilters
    lookup_field = "alpha"
    lookup_value_regex = ".+(?<!/history)"  # an alpha may hold a slash

    @extend_schema(responses=EntrySerializer(many=True))
    @action(detail=True)
    def history(self, request: Request, alpha: str) -> Response:
        """The student's record, teams, pins and moves by hand, newest first."""
        timeline = student_timeline(self.user, self.get_object())
        return self.paged(EntrySerializer, timeline.events, timeline.entries)


class PairViewSet(RecordViewSet):
    """Who must be apart or together. All of it needs the confidential permission."""

    queryset = Pair.objects.select_related("student_1", "student_2")
    serializer_class = serializers.PairSerializer
    filters = serializers.PairFilters
    reads = (Permission.READ, Permission.CONFIDENTIAL)
    writes = (Permission.CURATE, Permission.CONFIDENTIAL)


class SportViewSet(RecordViewSet):
    """Sports. Naming a new one in a student's `sports` also creates it."""

    queryset = Sport.objects.all()
    serializer_class = serializers.SportSerializer
    filters = serializers.SportFilters


class CompanyViewSet(RecordViewSet):
    """Companies, by number."""

    queryset = Company.objects.all()
    serializer_class = serializers.CompanySerializer
    filters = serializers.CompanyFilters


class BattalionViewSet(RecordViewSet):
    """Battalions, by number."""

    queryset = Battalion.objects.all()
    serializer_class = serializers.BattalionSerializer


class ClassViewSet(RecordViewSet):
    """Classes, by year."""

    queryset = ClassYear.objects.all()
    serializer_class = serializers.ClassSerializer
    filters = serializers.ClassFilters
    lookup_field = "year"

    @documented()
    @action(detail=True, reads=(Permission.READ_PUBLISHED,), pagination_class=ClassPaging)
    def assignments(self, request: Request, year: str) -> HttpResponseBase:
        """The final, published plan; 404 while there is none. Poll it with If-None-Match.

        An officer gets those who join their company or, with `previous_company`, who leave it.
        """
        return of_class(self, int(year))

    @documented(OrderSerializer)
    @action(detail=True, reads=(Permission.READ_PUBLISHED,), pagination_class=ClassPaging)
    def orders(self, request: Request, year: str) -> HttpResponseBase:
        """What the published plan still asks: each student who is not yet in their new company.

        An officer gets those who join or leave their company. `previous_company` filters `from`.
        """
        return orders_of_class(self, int(year))
