"""The options that say how to read a roster."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from scenarios.files.tables import ReadOptions


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading the roster").add_argument
    for name, metavar, kind, meaning in (
        ("column", "FIELD=HEADER", _column, "which column holds a field; ignore=HEADER omits one"),
        ("leave-out", "HEADER=VALUE", _value, "leave out the rows that have this value"),
        ("fill-down", "HEADER", str, "give each blank cell of this column the value above it"),
    ):
        text = f"{meaning} (repeatable)"
        add(f"--{name}", metavar=metavar, type=kind, action="append", default=[], help=text)
    add("--skip-hidden", action="store_true", help="leave out the rows that a workbook hides")
    add("--sheet", metavar="NAME", help="the roster's sheet, in a workbook with several")
    add("--pairs-sheet", metavar="NAME", help="the sheet of that workbook that lists the pairs")
    add("--encoding", metavar="NAME", help="of CSV files that are not Unicode or Windows-1252")


def _column(text: str) -> tuple[str, str]:
    field, _, header = (part.strip() for part in text.partition("="))
    if not field or not header:
        raise ArgumentTypeError("write it as FIELD=HEADER, as in company=Unit")
    return field, header


def _value(text: str) -> tuple[str, str]:
    header, equals, value = (part.strip() for part in text.partition("="))
    if not header or not equals:
        raise ArgumentTypeError("write it as HEADER=VALUE, as in Role=Teacher")
    return header, value


def read_options(arguments: Namespace) -> ReadOptions:
    return ReadOptions(
        columns=tuple(arguments.column),
        encoding=arguments.encoding,
        sheet=arguments.sheet,
        leave_out=tuple(arguments.leave_out),
        fill_down=tuple(arguments.fill_down),
        skip_hidden=arguments.skip_hidden,
        number_rows=True,
        pairs_sheet=arguments.pairs_sheet,
    )
