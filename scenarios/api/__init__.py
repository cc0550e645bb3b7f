"""The REST API. It reads through `queries` and writes through `operations`, as the pages do."""
