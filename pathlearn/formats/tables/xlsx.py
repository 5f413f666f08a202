"""Edge tables in Excel workbooks."""

import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from pathlearn.formats.options import FileOptions
from pathlearn.formats.tables.dialect import Row
from pathlearn.formats.tables.edge_table import EdgeRows, find_layout, read_rows
from pathlearn.support.errors import InputError, listing, missing_extra, note, unknown
from pathlearn.support.limits import check_limit


def read_xlsx(path: Path, data: bytes, options: FileOptions) -> EdgeRows:
    sheets = _read_sheets(data)
    name = options.sheet or max(sheets, key=lambda each: len(sheets[each]), default="")
    if name not in sheets:
        raise unknown("sheet", name, sheets)
    if not options.sheet and len(sheets) > 1:
        note(f"took the longest sheet, {name!r} (change with --sheet: {listing(sheets)})")
    width = max((len(cells) for _, cells in sheets[name]), default=0)
    rows = ((line, cells + [""] * (width - len(cells))) for line, cells in sheets[name])
    return read_rows(*find_layout(rows, options, None), options)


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
