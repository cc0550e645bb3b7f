"""A REST client for tests. It checks every answer against the OpenAPI schema."""

import json
import re
from functools import cache

import jsonschema
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from scenarios.access import COMMAND
from scenarios.operations.users import create_token

ROOT = "/api/v1/"


class Api:
    """Each call asserts its `status` and returns the JSON; `last` is the whole response."""

    def __init__(self, user=None):
        self.secret = create_token(COMMAND, user)[1] if user else None
        self.client = Client(headers={"Authorization": f"Token {self.secret}"} if user else {})

    def get(self, path, status=200, **options):
        return self.checked(self.client.get(ROOT + path, **options), status)

    def results(self, path):
        return self.get(path)["results"]

    def post(self, path, body=None, status=200, **options):
        return self.send("POST", path, json.dumps(body or {}), status, **options)

    def patch(self, path, body, status=200, **options):
        return self.send("PATCH", path, json.dumps(body), status, **options)

    def delete(self, path, status=204, **options):
        return self.send("DELETE", path, "", status, **options)

    def upload(self, path, status=200, **fields):
        """Fields given as bytes are files."""
        for name, value in fields.items():
            if isinstance(value, bytes):
                fields[name] = SimpleUploadedFile(f"{name}.csv", value)
        return self.checked(self.client.post(ROOT + path, fields), status)

    def send(self, method, path, body, status, content_type="application/json", **options):
        response = self.client.generic(method, ROOT + path, body, content_type, **options)
        return self.checked(response, status)

    def checked(self, response, status):
        self.last, content = response, response.getvalue()
        allowed = status if isinstance(status, tuple | range) else (status,)
        assert response.status_code in allowed, content
        if response.status_code < 400 and response.get("Content-Type") != "application/json":
            return content
        request = response.wsgi_request
        _validator(_route(request.path), request.method, response.status_code).validate(
            response.json()
        )
        return response.json()


@cache
def schema():
    return Client().get(f"{ROOT}schema/?format=json").json()


def _route(path):
    routes = sorted(schema()["paths"], key=lambda route: (route.count("{"), -route.count("/")))
    return next((r for r in routes if re.fullmatch(re.sub(r"{\w+}", ".+", r), path)), None)


@cache
def _validator(route, method, status):
    shape = {"$ref": "#/components/schemas/Error"}
    if status < 400:
        answers = schema()["paths"][route][method.lower()]["responses"]
        shape = answers[str(status)]["content"]["application/json"]["schema"]
    return jsonschema.Draft202012Validator(shape | {"components": _closed_components()})


@cache
def _closed_components():
    """A key that the schema does not describe fails too."""
    shapes = schema()["components"]["schemas"]
    return {"schemas": {n: {"additionalProperties": False} | shape for n, shape in shapes.items()}}
