"""A plan as a workbook: the summary, the full list and a sheet for each company."""

import io
import itertools
import math
import re
from collections.abc import Collection

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from scenarios.files.evenness import span_text
from scenarios.files.exports import PLAN_HEADER, PlanRow, left_cells, plan_cells, plan_rows
from scenarios.files.own_workbook import NAVY, ONLY_AS_TYPED
from scenarios.files.summary import STATISTICS, headline, metric_label, summary_rows
from scenarios.files.verdicts import plan_verdict
from solver.evaluator.audit import Audit
from solver.evaluator.metrics import Metric
from solver.problem import Plan, Problem
from solver.wording import Names, rule_text, sentence_case

FIGURES_PER_PAGE = 9
FIRST_ROW = 2
"""Where a company's table starts, below its title."""
LIST_WIDTHS = (12, 20, 16, 36)


def plan_workbook(
    problem: Problem,
    plan: Plan,
    audit: Audit | None,
    title: str,
    confidential: bool = False,
    companies: Collection[int] | None = None,
    left: Collection[str] = (),
) -> bytes:
    """Without an `audit` there is no summary, and figures on race need `confidential`."""
    out = io.BytesIO()
    rows = plan_rows(problem, plan, companies)
    members: dict[int, list[PlanRow]] = {c: [] for c in problem.names.ordered(problem.companies)}
    for row in rows:
        members[row["new_company"]].append(row)
    with Workbook(out, ONLY_AS_TYPED) as book:
        book.set_properties({"title": title})
        sheets = _Sheets(book, title, problem.names, left)
        if audit is not None:
            sheets.summary(audit, confidential)
        sheets.students("All students", rows)
        for company, own in members.items():
            if companies is None or company in companies:
                sheets.students(sentence_case(problem.names.company(company)), own, titled=True)
    return out.getvalue()


class _Sheets:
    def __init__(self, book: Workbook, title: str, names: Names, left: Collection[str]) -> None:
        self._have_left = left
        self._book, self._title, self._names = book, title, names
        self._large = book.add_format({"bold": True, "font_size": 15, "font_color": NAVY})
        self._bold = book.add_format({"bold": True})
        heading = {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True}
        self._heading = book.add_format({**heading, "align": "left"})
        self._figure_heading = book.add_format({**heading, "align": "right"})
        self._wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        self._text = book.add_format({"num_format": "@"})
        self._left = book.add_format({"align": "left"})
        self._whole = book.add_format({"num_format": "#,##0"})
        self._decimal = book.add_format({"num_format": "#,##0.00"})

    def students(self, name: str, rows: list[PlanRow], titled: bool = False) -> None:
        """The full list has no title, so that programs find its header in the first row."""
        sheet, top = self._sheet(name), FIRST_ROW if titled else 0
        if titled:
            sheet.write_string(0, 0, f"{name}: {self._title}", self._large)
        for index, width in enumerate(LIST_WIDTHS):
            sheet.set_column(index, index, width)
        header = (*PLAN_HEADER, "has_left") if self._have_left else PLAN_HEADER
        sheet.write_row(top, 0, header, self._heading)
        for line, row in enumerate(rows, top + 1):
            cells = plan_cells(row, self._names) + left_cells(row, self._have_left)
            for index, cell in enumerate(cells):
                if isinstance(cell, int):
                    sheet.write_number(line, index, cell, self._left)
                elif cell:
                    sheet.write_string(line, index, cell, self._text)
        sheet.freeze_panes(top + 1, 0)
        sheet.repeat_rows(top)
        sheet.autofilter(top, 0, top + len(rows), len(header) - 1)
        sheet.ignore_errors({"number_stored_as_text": "A:A"})

    def summary(self, audit: Audit, confidential: bool) -> None:
        sheet = self._sheet("Summary")
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_column(0, 0, 62)
        sheet.set_column(1, len(STATISTICS) + 1, 15)
        sheet.write_string(0, 0, self._title, self._large)
        # Exports get passed on, so small confidential groups stay out, whoever asks.
        audit = audit.withholding(may_compare=confidential)
        verdict = plan_verdict(audit)
        sheet.write_string(1, 0, f"{verdict.heading}.", self._bold)
        # On one line, this sentence would shrink the whole printed page.
        sheet.merge_range(2, 0, 2, len(STATISTICS) + 1, "", self._wrapped)
        sheet.write_string(2, 0, f"{verdict.comparison} {verdict.remark}".strip(), self._wrapped)
        sheet.set_row(2, 48)
        metrics = [metric for metric in audit.metrics if confidential or not metric.confidential]
        line = 4
        for table in _summary_tables(audit, metrics, confidential):
            line = self._table(sheet, line, table)
        by_company = self._sheet("By company")
        by_company.set_landscape()
        by_company.set_column(0, len(metrics), 13)
        by_company.set_row(0, 64)
        by_company.fit_to_pages(math.ceil(len(metrics) / FIGURES_PER_PAGE), 0)
        by_company.set_margins(top=0.4, bottom=0.6)
        by_company.repeat_rows(0)
        by_company.repeat_columns(0)
        by_company.freeze_panes(1, 1)
        self._table(by_company, 0, _by_company(metrics, audit.names))

    def _table(self, sheet: Worksheet, top: int, table: pd.DataFrame) -> int:
        """Returns the row where the next table can start."""
        for index, (header, column) in enumerate(table.items()):
            numeric = pd.api.types.is_numeric_dtype(column)
            heading = self._figure_heading if numeric else self._heading
            sheet.write_string(top, index, str(header), heading)
            style = self._whole if numeric and not (column % 1).any() else self._decimal
            for line, value in enumerate(column.tolist(), top + 1):
                if not numeric:
                    sheet.write_string(line, index, value)
                elif not pd.isna(value):
                    sheet.write_number(line, index, value, style)
        return top + len(table) + 2

    def _sheet(self, name: str) -> Worksheet:
        sheet = self._book.add_worksheet(sheet_name(name, self._book.sheetnames))
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        return sheet


def _summary_tables(audit: Audit, metrics: list[Metric], confidential: bool) -> list[pd.DataFrame]:
    statistics = [(row.label, row.when, *row.statistics) for row in summary_rows(metrics)]
    rules = [
        (rule_text(check.limit.rule, audit.names), "kept" if check.kept else "BROKEN")
        for check in audit.checks
        if confidential or not check.limit.confidential
    ]
    # Exports get passed on, so a broken pair is never named, whoever asks.
    broken = [breach.shown(confidential and breach.kind != "pair") for breach in audit.breaches]
    ranges = [
        (
            sentence_case(line.label),
            *(span_text(line, s) for s in (line.today, line.plan, line.best)),
        )
        for line in audit.evenness
    ]
    tables = [
        pd.DataFrame(list(headline(audit).items()), columns=["At a glance", "Count"]),
        pd.DataFrame({"What is broken": broken}),
        pd.DataFrame({"Less even than today": plan_verdict(audit).less_even}),
        pd.DataFrame(ranges, columns=["Lowest to highest company", "Today", "Plan", "Best"]),
        pd.DataFrame(statistics, columns=["Over the companies", "When", *STATISTICS]),
        pd.DataFrame(rules, columns=["Rule", "Status"]),
    ]
    return [table for table in tables if not table.empty]


def _by_company(metrics: list[Metric], names: Names) -> pd.DataFrame:
    table = pd.DataFrame({metric_label(m): m.after.values for m in metrics}, dtype=float)
    table = table.loc[names.ordered(table.index)]
    table = table.rename(index=names.name) if names.of_companies else table
    return table.rename_axis("Company").reset_index()


def sheet_name(wanted: str, taken: Collection[str]) -> str:
    """Excel takes 31 characters, none of []:*?/\\, and no name twice in any case."""
    stem = re.sub(r"[][:*?/\\']", " ", wanted).strip()
    endings = ("" if n == 1 else f" ({n})" for n in itertools.count(1))
    names = (stem[: 31 - len(ending)] + ending for ending in endings)
    return next(name for name in names if name.lower() not in map(str.lower, taken))
