"""Recognises a workbook by its content, whatever its name, and opens it within the limits."""

import email
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from scenarios.files.decoding import decode
from scenarios.files.errors import ReadError
from scenarios.files.grid import Grid
from scenarios.files.limits import MAX_CELLS, MAX_SHEETS, MAX_UNPACKED_BYTES

ZIP_START = b"PK\x03\x04"
XLS_START = b"\xd0\xcf\x11\xe0"
MARKUP_START = re.compile(r"\s*(<[?!a-zA-Z]|MIME-Version:)")
PARTS_PER_SHEET = 5
MAX_ELEMENTS = 2 * MAX_CELLS
MAX_ELEMENTS_HELD = 200_000
SAVE_AGAIN = "Open it in a spreadsheet and save it as xlsx or CSV, without a password."


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP_START, XLS_START))


def is_markup(text: str) -> bool:
    return bool(MARKUP_START.match(text))


def read_workbook(data: bytes) -> list[Grid]:
    """The libraries load here, so that a CSV file does not wait for them."""
    with _refusing_damage():
        if data.startswith(XLS_START):
            from scenarios.files.excel import xls_sheets

            return _with_merges_filled(xls_sheets(data))
        with ZipFile(io.BytesIO(data)) as archive:
            return _with_merges_filled(_zipped_sheets(data, archive))


def read_markup(text: str) -> list[Grid]:
    """A web page, alone or in an archive, or a workbook that is one XML file."""
    from scenarios.files import opendocument, web_tables, xml_spreadsheet

    if "<!ENTITY" in text:
        raise ReadError("The workbook defines XML entities.", SAVE_AGAIN)
    with _refusing_damage():
        if text.lstrip().startswith("MIME"):
            grids = web_tables.web_tables("".join(_archived_pages(text.lstrip())))
        elif re.search(r"<(\w+:)?Workbook\b", text[:2000]):
            grids = xml_spreadsheet.xml_sheets(text)
        elif "<office:document" in text[:2000]:
            grids = opendocument.ods_sheets(io.BytesIO(text.encode()))
        else:
            grids = web_tables.web_tables(text)
    if not any(grid.rows for grid in grids):
        raise ReadError("The file is a web page or XML with no table in it.", SAVE_AGAIN)
    return _with_merges_filled(grids)


def _archived_pages(archive: str) -> Iterator[str]:
    for part in email.message_from_bytes(archive.encode()).walk():
        page = part.get_payload(decode=True)
        if part.get_content_type() == "text/html" and isinstance(page, bytes):
            yield decode(page)[0]


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except ReadError:
        raise
    except Exception as error:  # a damaged file can make these libraries raise anything
        cause = "The workbook is damaged, has a password, or is not xlsx, xls or ods."
        raise ReadError(cause, SAVE_AGAIN) from error


def _with_merges_filled(grids: list[Grid]) -> list[Grid]:
    for grid in grids:
        grid.fill_merged()
    return grids


def _zipped_sheets(data: bytes, archive: ZipFile) -> list[Grid]:
    _check_size(archive)
    if "content.xml" in archive.namelist():
        from scenarios.files.opendocument import ods_sheets

        with archive.open("content.xml") as content:
            return ods_sheets(content)
    from scenarios.files.excel import xlsx_sheets

    return xlsx_sheets(data, archive)


def _check_size(archive: ZipFile) -> None:
    parts = archive.infolist()
    if (
        sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES
        or len(parts) > MAX_SHEETS * PARTS_PER_SHEET
        or sum(_count_elements(archive, part) for part in parts) > MAX_ELEMENTS
    ):
        raise _too_large()


def _count_elements(archive: ZipFile, part: ZipInfo) -> int:
    """Reads a block at a time, so a part that understates its size fails its checksum here."""
    if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise ReadError("The workbook is packed in a way that no spreadsheet uses.", SAVE_AGAIN)
    total = held = 0
    with archive.open(part) as content:
        while block := content.read(2**18):
            if b"<!ENTITY" in block:
                raise ReadError("The workbook defines XML entities.", SAVE_AGAIN)
            elements = block.count(b"<") - block.count(b"</")
            total += elements
            # A parser holds everything until a row or a shared string ends.
            held = 0 if b"row>" in block or b"si>" in block else held + elements
            if held > MAX_ELEMENTS_HELD:
                raise _too_large()
    return total


def _too_large() -> ReadError:
    return ReadError(
        f"The workbook is too large: the limits are {MAX_UNPACKED_BYTES >> 20} MB unpacked "
        f"and {MAX_CELLS:,} cells.",
        "Copy the sheet that you need into a new workbook, or save it as CSV.",
    )
