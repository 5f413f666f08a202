"""Tables in Excel workbooks."""

import io
import re
import warnings
import zipfile
from functools import partial
from pathlib import Path
from typing import Any

from pathlearn.formats.edges import EdgeRows
from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.headings import names_the_ends
from pathlearn.formats.tables.nodes import has_coordinates, offer_positions
from pathlearn.formats.tables.reading import read_table
from pathlearn.formats.tables.table import Row, Table
from pathlearn.support.errors import InputError, listing, missing_extra, note, unknown
from pathlearn.support.limits import check_limit


def read_xlsx(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    sheets = _read_sheets(data)

    def promise(name: str) -> tuple[bool, bool, bool, int]:
        opening = [cells for _, cells in sheets[name][:30]]
        return (
            any(names_the_ends(cells, options) for cells in opening),
            not has_coordinates(_table(sheets[name])),
            bool(re.search("edge|link|arc|road|dist|matrix", name, re.IGNORECASE)),
            len(sheets[name]),
        )

    name = options.sheet or max(sheets, key=promise, default="")
    if name not in sheets:
        raise unknown("sheet", name, sheets)
    if not options.sheet and len(sheets) > 1:
        note(f"took the sheet {name!r} (change with --sheet: {listing(sheets)})")
    edges = read_table(_table(sheets.pop(name)), options)
    for other, rows in sheets.items():
        if not options.nodes and edges.graph.positions is None:
            offer_positions(edges.graph, f"the sheet {other!r}", partial(_table, rows), options)
    return edges


def _table(rows: list[Row]) -> Table:
    width = max(len(cells) for _, cells in rows)
    return Table(lambda: ((line, cells + [""] * (width - len(cells))) for line, cells in rows))


def _read_sheets(data: bytes) -> dict[str, list[Row]]:
    try:
        import defusedxml  # noqa: F401 (openpyxl guards its XML with it)
        import openpyxl
    except ImportError:
        raise missing_extra("reading a workbook", "xlsx") from None
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_limit("unpacked_bytes", sum(each.file_size for each in archive.infolist()))
        with warnings.catch_warnings(action="ignore"):  # They are about styles.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {sheet.title: _rows(sheet) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each have their own.
        raise InputError(f"not a readable .xlsx workbook ({error})") from None
    return {name: rows for name, rows in sheets.items() if rows}


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # Writers misstate them.
    rows = enumerate(([_as_shown(cell) for cell in row] for row in sheet.iter_rows()), 1)
    return [(line, cells) for line, cells in rows if any(cells)]


def _as_shown(cell: Any) -> str:
    if cell.value is None:
        return ""
    if (isinstance(cell.value, float) and cell.value.is_integer()) or type(cell.value) is int:
        has_zeros = re.fullmatch("0+", cell.number_format or "")
        return str(int(cell.value)).zfill(len(cell.number_format) if has_zeros else 0)
    return str(cell.value).strip()
