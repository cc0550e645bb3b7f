from http.cookies import SimpleCookie

from django.db import transaction
from django.test import Client

from scenarios.access import COMMAND
from scenarios.operations.users import create_token


class Visitor:
    """One user, or nobody, with both a session and a token. No visit leaves anything behind."""

    def __init__(self, user=None):
        self._client, self.token = Client(raise_request_exception=False), None
        if user:
            self.token, secret = create_token(COMMAND, user)
            self._client.defaults["HTTP_AUTHORIZATION"] = f"Token {secret}"
            self._client.force_login(user)
        self._cookies = {name: each.value for name, each in self._client.cookies.items()}

    def visit(self, method, url, form=None):
        self._client.cookies = SimpleCookie(self._cookies)
        with transaction.atomic():
            response = self._client.post(url, form) if form else self._client.generic(method, url)
            response.body = response.getvalue()
            transaction.set_rollback(True)
        return response
