"""`fishind table`: read a table as the Data page does."""

from argparse import Namespace

from fishind_app.cli import Output
from fishind_app.cli.common import store_of, write_beside
from fishind_app.cli.reading import read_as_asked
from fishind_app.errors import InputError
from fishind_app.paths import user_path
from fishind_app.reports import data
from fishind_app.tables.limits import read_file
from fishind_app.tables.table import for_spreadsheet
from fishind_app.tables.writing import csv_bytes
from fishind_app.workspace.finding import find_case
from fishind_app.workspace.tables import add_table


def table_command(args: Namespace) -> Output:
    path = user_path(args.file)
    content = read_file(path)
    table = read_as_asked(args, path, content)
    document, parts = data.table_json(table), [data.table_text(table)]
    frames = (
        (args.out, for_spreadsheet(table.records, table.reading, table.report)),
        (args.dropped, table.dropped),
    )
    write_beside(args, [path], [(name, csv_bytes(frame)) for name, frame in frames if name])
    if args.add_to:
        store = store_of(args)
        case = find_case(store, args.add_to)
        if case is None or case.example:
            raise InputError(
                "--add-to takes one of your own fisheries, as `fishind fisheries` lists them."
            )
        document["id"] = add_table(store, case.id, path.name, content, table)
        parts.append(f"Added to {case.name}.")
    return "\n\n".join(parts), document
