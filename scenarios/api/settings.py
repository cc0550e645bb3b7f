"""Settings of Django REST framework and drf-spectacular; the site's settings import them."""

from typing import Any

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["scenarios.api.authentication.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "scenarios.api.parsers.Negotiation",
    "DEFAULT_PARSER_CLASSES": ["scenarios.api.parsers.BodyParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "scenarios.api.pagination.Paging",
    "DEFAULT_SCHEMA_CLASS": "scenarios.api.schema.Schema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "scenarios.api.errors.error_response",
    "NON_FIELD_ERRORS_KEY": "",
}

SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "BRP",
    "VERSION": "1",
    "DESCRIPTION": (
        "Import a roster, solve a scenario, then audit, adjust, publish and export the plan. "
        "Send `Authorization: Token …` with every call; `brp token NAME` makes a token."
    ),
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    # Choices stay beside their fields, which spares naming each set of them.
    "POSTPROCESSING_HOOKS": [],
}
