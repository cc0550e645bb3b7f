from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from scenarios.access import Permission
from scenarios.api.serializers.fields import ReasonSerializer
from scenarios.api.serializers.plans import PublicationFilters, PublicationSerializer
from scenarios.api.views.base import BaseViewSet
from scenarios.models import Publication
from scenarios.operations.publishing import put_into_effect, reverse_effect


class PublicationViewSet(ListModelMixin, RetrieveModelMixin, BaseViewSet):
    """Each class's final plan and those that it superseded, newest first."""

    queryset = Publication.objects.defer("stored_effect")
    serializer_class = PublicationSerializer
    filters = PublicationFilters
    writes = (Permission.PUBLISH,)

    @extend_schema(request=ReasonSerializer, responses=PublicationSerializer)
    @action(detail=True, methods=["post"], url_path="put-into-effect")
    def put_into_effect(self, request: Request, pk: str) -> Response:
        """Make the plan the students' current companies."""
        publication, given = self.get_object(), self.body(ReasonSerializer)
        return self.shown(PublicationSerializer, put_into_effect(self.actor, publication, **given))

    @extend_schema(request=ReasonSerializer, responses=PublicationSerializer)
    @action(detail=True, methods=["post"])
    def reverse(self, request: Request, pk: str) -> Response:
        """Put the students back in the companies they had before the plan took effect."""
        publication, given = self.get_object(), self.body(ReasonSerializer)
        return self.shown(PublicationSerializer, reverse_effect(self.actor, publication, **given))
