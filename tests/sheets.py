"""Saves rows the way people's programs do."""

import csv
import html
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


def as_xlsx(
    sheets, hidden=(), first_column_format="General", merged=(), hidden_rows=(), crossed=()
):
    """`merged` holds (top, left, bottom, right), and `crossed` (row, column). All count from 0."""
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True, "strings_to_formulas": False}) as book:
        first = book.add_format({"num_format": first_column_format})
        struck = book.add_format({"font_strikeout": True})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.hide() if name in hidden else sheet.activate()
            for corners in merged:
                sheet.merge_range(*corners, "")
            for row in hidden_rows:
                sheet.set_row(row, options={"hidden": True})
            for row, column, value in _cells(rows):
                plain = None if column else first
                sheet.write(row, column, value, struck if (row, column) in crossed else plain)
    return out.getvalue()


def as_xls(sheets, hidden=(), first_column_format="General", merged=(), hidden_rows=(), crossed=()):
    book, out = xlwt.Workbook(), io.BytesIO()
    first = xlwt.easyxf(num_format_str=first_column_format)
    struck = xlwt.easyxf("font: struck_out on")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        sheet.visibility = int(name in hidden)
        for top, left, bottom, right in merged:
            sheet.merge(top, bottom, left, right)
        for row in hidden_rows:
            sheet.row(row).hidden = True
        for row, column, value in _cells(rows):
            plain = xlwt.Style.default_style if column else first
            sheet.write(row, column, value, struck if (row, column) in crossed else plain)
    book.save(out)
    return out.getvalue()


def _spans(merged):
    """The rows and columns that each merged cell spans, and the cells that they cover."""
    spans = {(t, left): (b - t + 1, r - left + 1) for t, left, b, r in merged}
    inside = {
        (t + down, left + across)
        for (t, left), (rows, columns) in spans.items()
        for down in range(rows)
        for across in range(columns)
    }
    return spans, inside - spans.keys()


def as_ods(sheets, hidden=(), merged=(), hidden_rows=(), crossed=()):
    book, out = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    unseen = style.Style(name="unseen", family="table")
    unseen.addElement(style.TableProperties(display="false"))
    struck = style.Style(name="struck", family="table-cell")
    struck.addElement(style.TextProperties(textlinethroughstyle="solid"))
    book.automaticstyles.addElement(unseen)
    book.automaticstyles.addElement(struck)
    spans, covered = _spans(merged)
    for name, rows in sheets.items():
        sheet = table.Table(name=name, **({"stylename": unseen} if name in hidden else {}))
        for r, values in enumerate(rows):
            row = table.TableRow(**({"visibility": "filter"} if r in hidden_rows else {}))
            for c, value in enumerate(values):
                cell = table.CoveredTableCell() if (r, c) in covered else _ods_cell(value)
                if (r, c) in crossed:
                    cell.setAttribute("stylename", struck)
                if (r, c) in spans:
                    cell.setAttribute("numberrowsspanned", spans[r, c][0])
                    cell.setAttribute("numbercolumnsspanned", spans[r, c][1])
                row.addElement(cell)
            sheet.addElement(row)
        book.spreadsheet.addElement(sheet)
    book.write(out)
    return out.getvalue()


def _marked_up(rows, merged, hidden_rows, row_markup, cell_markup):
    spans, covered = _spans(merged)
    return "".join(
        row_markup(
            r in hidden_rows,
            "".join(
                cell_markup(c, *spans.get((r, c), (1, 1)), html.escape(str(value)))
                for c, value in enumerate(values)
                if (r, c) not in covered
            ),
        )
        for r, values in enumerate(rows)
    )


def as_html(sheets, merged=(), hidden_rows=()):
    def row(hidden, cells):
        return f"<tr style='display: {'none' if hidden else 'table-row'}'>{cells}"

    def cell(_, rows, columns, value):
        return f"<td rowspan={rows} colspan={columns}>\n {value}&nbsp;"

    tables = (_marked_up(rows, merged, hidden_rows, row, cell) for rows in sheets.values())
    return "".join(["<html>", *(f"<table>{each}</table>" for each in tables)]).encode()


def as_excel_xml(sheets, merged=(), hidden_rows=()):
    def row(hidden, cells):
        return f'<Row ss:Hidden="{hidden:d}">{cells}</Row>'

    def cell(index, rows, columns, value):
        spans = f'ss:MergeDown="{rows - 1}" ss:MergeAcross="{columns - 1}"'
        return f'<Cell ss:Index="{index + 1}" {spans}><Data ss:Type="String">{value}</Data></Cell>'

    body = "".join(
        f'<Worksheet ss:Name="{name}"><Table>{_marked_up(rows, merged, hidden_rows, row, cell)}'
        "</Table></Worksheet>"
        for name, rows in sheets.items()
    )
    namespace = "urn:schemas-microsoft-com:office:spreadsheet"
    return f'<?xml version="1.0"?><Workbook xmlns:ss="{namespace}">{body}</Workbook>'.encode()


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
