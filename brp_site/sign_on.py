"""Sign-on by a header that a trusted proxy sets. It is off unless the header is named."""

from ipaddress import ip_address
from typing import Any

from django.conf import settings
from django.contrib.auth.backends import RemoteUserBackend
from django.contrib.auth.middleware import RemoteUserMiddleware
from django.core.exceptions import MiddlewareNotUsed
from django.http import HttpRequest


class SignOnBackend(RemoteUserBackend):
    """The proxy says who someone is; whether they have an account is still an admin's choice."""

    create_unknown_user = False


class SignOnMiddleware(RemoteUserMiddleware):
    async_capable = False

    def __init__(self, get_response: Any) -> None:
        if not settings.BRP_SIGN_ON_HEADER:
            raise MiddlewareNotUsed
        super().__init__(get_response)
        self.header = "HTTP_" + settings.BRP_SIGN_ON_HEADER.upper().replace("-", "_")

    def process_request(self, request: HttpRequest) -> None:
        if not (_is_from_proxy(request) and request.META.get(self.header)):
            request.META.pop(self.header, None)
        super().process_request(request)


def _is_from_proxy(request: HttpRequest) -> bool:
    try:
        peer = ip_address(request.META.get("REMOTE_ADDR", ""))
    except ValueError:
        return False
    peer = getattr(peer, "ipv4_mapped", None) or peer
    return any(peer in network for network in settings.BRP_SIGN_ON_PROXIES)
