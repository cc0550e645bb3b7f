"""The backup's table of contents, and the version of the format."""

from datetime import datetime
from zipfile import ZipFile

import msgspec

from brp_site.database import are_known

FORMAT_VERSION = 1
MANIFEST_NAME = "brp-backup.json"


class BackupError(Exception):
    """Nothing was changed."""


class TableEntry(msgspec.Struct):
    """`last_id` may be of a deleted row. History still refers to it, so it is never used again."""

    name: str
    columns: list[str]
    rows: int
    last_id: int

    @property
    def member(self) -> str:
        return f"{self.name}.jsonl"


class Manifest(msgspec.Struct):
    format: int
    made_at: datetime
    migrations: list[str]
    tables: list[TableEntry]

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables)


class _Version(msgspec.Struct):
    format: int


def read_manifest(archive: ZipFile) -> Manifest:
    text = archive.read(MANIFEST_NAME)
    if msgspec.json.decode(text, type=_Version).format <= FORMAT_VERSION:
        manifest = msgspec.json.decode(text, type=Manifest)
        if are_known(manifest.migrations):
            return manifest
    raise BackupError("A newer BRP made this backup. Upgrade BRP, then restore it.")
