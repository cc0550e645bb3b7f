from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from scenarios.access import Permission
from scenarios.api.serializers.fields import ReasonSerializer
from scenarios.api.serializers.orders import ReadStatusSerializer
from scenarios.api.serializers.plans import (
    EffectSerializer,
    PublicationFilters,
    PublicationSerializer,
)
from scenarios.api.views.base import BaseViewSet
from scenarios.models import Publication
from scenarios.operations.publishing import put_into_effect, reverse_effect, withdraw_publication
from scenarios.queries.amendments import Readings


class PublicationViewSet(ListModelMixin, RetrieveModelMixin, BaseViewSet):
    """Each class's final plan and those that it superseded, newest first."""

    queryset = Publication.objects.defer("stored_effect")
    serializer_class = PublicationSerializer
    filters = PublicationFilters
    writes = (Permission.PUBLISH,)

    @extend_schema(request=EffectSerializer, responses=PublicationSerializer)
    @action(detail=True, methods=["post"], url_path="put-into-effect")
    def put_into_effect(self, request: Request, pk: str) -> Response:
        """Make the plan the students' current companies. It is checked as at sign-off."""
        publication, given = self.get_object(), self.body(EffectSerializer)
        return self.shown(PublicationSerializer, put_into_effect(self.actor, publication, **given))

    @extend_schema(request=ReasonSerializer, responses=PublicationSerializer)
    @action(detail=True, methods=["post"])
    def reverse(self, request: Request, pk: str) -> Response:
        """Put the students back in the companies they had before the plan took effect."""
        publication, given = self.get_object(), self.body(ReasonSerializer)
        return self.shown(PublicationSerializer, reverse_effect(self.actor, publication, **given))

    @extend_schema(request=ReasonSerializer, responses=PublicationSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """Take back a final plan that is not in effect. The one before it stands again."""
        publication, given = self.get_object(), self.body(ReasonSerializer)
        withdrawn = withdraw_publication(self.actor, publication, **given)
        return self.shown(PublicationSerializer, withdrawn)

    @extend_schema(responses=ReadStatusSerializer(many=True))
    @action(detail=True)
    def receipts(self, request: Request, pk: str) -> Response:
        """Each officer, and when they read their company's part."""
        companies = Readings(self.get_object()).by_company()
        return self.paged(ReadStatusSerializer, [r for each in companies for r in each.readings])
