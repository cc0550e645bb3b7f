"""Sign-on by a header that a trusted proxy sets. It is off unless the header is named."""

import logging
from functools import cache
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
    header = "BRP_SIGNED_ON_AS"  # no request can set this: the keys of headers begin with HTTP_

    def __init__(self, get_response: Any) -> None:
        if not settings.BRP_SIGN_ON_HEADER:
            raise MiddlewareNotUsed
        super().__init__(get_response)

    def __call__(self, request: HttpRequest) -> Any:
        name = request.headers.get(settings.BRP_SIGN_ON_HEADER)
        if name and _is_from_proxy(request):
            request.META[self.header] = name
            if request.headers.get("Authorization", "").casefold().startswith("basic "):
                _warn_once()
        return super().__call__(request)


@cache
def _warn_once() -> None:
    logging.getLogger(__name__).warning(
        "The sign-on proxy passes on a Basic header. Unless it checks that password, anyone can "
        'sign in as anyone. Compare its settings with "Sign-on through a proxy" in the manual.'
    )


def _is_from_proxy(request: HttpRequest) -> bool:
    try:
        peer = ip_address(request.META.get("REMOTE_ADDR", ""))
    except ValueError:
        return False
    peer = getattr(peer, "ipv4_mapped", None) or peer
    return any(peer in network for network in settings.BRP_SIGN_ON_PROXIES)
