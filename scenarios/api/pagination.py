from typing import Any

from rest_framework.pagination import PageNumberPagination

from scenarios.files.limits import MAX_ROWS


class Paging(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 2_000
    invalid_page_message = 'There is no such page. Start from 1 and follow "next".'

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        """DRF's own says "nullable", which OpenAPI 3.1 no longer has."""
        link = {"type": ["string", "null"], "format": "uri"}
        keys = {"count": {"type": "integer"}, "next": link, "previous": link, "results": schema}
        return {"type": "object", "required": list(keys), "properties": keys}


class ClassPaging(Paging):
    """One page holds a whole class, so a script that ignores `next` loses nobody."""

    page_size = max_page_size = MAX_ROWS
