"""Reads a scan's CSV file into pandas."""

import io
import re
from typing import TYPE_CHECKING, cast

from labrig.client import contract
from labrig.client.display import import_pandas

if TYPE_CHECKING:
    import pandas as pd

# libs/table/csv/guard.ts puts an apostrophe before text that a spreadsheet would take for a formula or a number.
_NUMBER = r"(?:[\d.,]*\d[\d.,]*(?:e[+-]?\d+)?|nan|inf|infinity)"
_GUARD = re.compile(rf"^'(?='*(?:$|[=+\-@＝＋－＠\s]|sep=|{_NUMBER}$|.*\s$))", re.IGNORECASE | re.DOTALL)
_INNER_GUARD = re.compile(r"""(?<=[;\t\r\n])'(?=['" ]*[=+\-@])""")


def _unguard(cell: str) -> str:
    return _GUARD.sub("", _INNER_GUARD.sub("", cell))


def parse_table(scan: contract.Scan, csv: bytes) -> "pd.DataFrame":
    """A last row that is still being written is left out."""
    table = import_pandas().read_csv(
        io.BytesIO(csv[: csv.rfind(b"\n") + 1]),
        header=0,
        names=scan.columns,
        converters=dict.fromkeys(scan.text_columns, _unguard),
        # Otherwise pandas would take a well named "NA" for a missing value.
        keep_default_na=False,
        na_values={column: ["", "NaN", "nan"] for column in scan.columns if column not in scan.text_columns},
    )
    return cast("pd.DataFrame", table)
