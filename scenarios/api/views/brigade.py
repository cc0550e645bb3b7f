from rest_framework.request import Request
from rest_framework.response import Response

from scenarios.api.serializers.plans import BrigadeSerializer
from scenarios.api.views.base import BaseViewSet
from scenarios.queries.overview import brigade_view


class BrigadeViewSet(BaseViewSet):
    serializer_class = BrigadeSerializer

    def retrieve(self, request: Request) -> Response:
        """What each company holds, with every class as published or else as it stands."""
        return self.shown(BrigadeSerializer, brigade_view(self.user))
