"""Saves rows the way people's programs do."""

import csv
import io
from zipfile import ZIP_DEFLATED, ZipFile

import xlsxwriter
import xlwt
from odf import opendocument, style, table, text


def as_csv(rows, separator=",", ending="\n", encoding="utf-8"):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=ending).writerows(rows)
    return out.getvalue().encode(encoding)


def _cells(rows):
    return [(r, c, v) for r, row in enumerate(rows) for c, v in enumerate(row) if v != ""]


def as_xlsx(sheets, hidden=(), first_column_format="General"):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "strings_to_formulas": False}) as book:
        first = book.add_format({"num_format": first_column_format})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.hide() if name in hidden else sheet.activate()
            for row, column, value in _cells(rows):
                sheet.write(row, column, value, None if column else first)
    return out.getvalue()


def as_xls(sheets, hidden=(), first_column_format="General"):
    book, out = xlwt.Workbook(), io.BytesIO()
    first = xlwt.easyxf(num_format_str=first_column_format)
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        sheet.visibility = int(name in hidden)
        for row, column, value in _cells(rows):
            sheet.write(row, column, value, xlwt.Style.default_style if column else first)
    book.save(out)
    return out.getvalue()


def as_ods(sheets, hidden=()):
    book, out = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    unseen = style.Style(name="unseen", family="table")
    unseen.addElement(style.TableProperties(display="false"))
    book.automaticstyles.addElement(unseen)
    for name, rows in sheets.items():
        sheet = table.Table(name=name, **({"stylename": unseen} if name in hidden else {}))
        for values in rows:
            row = table.TableRow()
            for value in values:
                row.addElement(_ods_cell(value))
            sheet.addElement(row)
        book.spreadsheet.addElement(sheet)
    book.write(out)
    return out.getvalue()


def _ods_cell(value):
    if isinstance(value, bool):
        cell = table.TableCell(valuetype="boolean", booleanvalue=str(value).lower())
    elif isinstance(value, int | float):
        cell = table.TableCell(valuetype="float", value=value)
    else:
        cell = table.TableCell(valuetype="string")
    cell.addElement(text.P(text=str(value)))
    return cell


def edited(workbook, part, old, new):
    """A zipped workbook with some of its XML replaced."""
    out = io.BytesIO()
    with ZipFile(io.BytesIO(workbook)) as source, ZipFile(out, "w", ZIP_DEFLATED) as copy:
        assert old in source.read(part)
        for name in source.namelist():
            data = source.read(name)
            copy.writestr(name, data.replace(old, new) if name == part else data)
    return out.getvalue()
