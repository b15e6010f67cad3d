"""Tables, pictures and progress bars, for terminals and notebooks."""

import dataclasses
import html
import struct
import sys
import zlib
from collections.abc import Iterable, Sequence
from types import ModuleType
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from labrig.errors import LabrigError

if TYPE_CHECKING:
    import pandas as pd

Row = TypeVar("Row")
MAX_PICTURE_SIDE = 512
# Work that is quicker than this shows no bar.
BAR_DELAY_S = 0.5


def import_pandas() -> ModuleType:
    try:
        import pandas
    except ImportError:
        raise LabrigError("not_ready", "Tables need pandas. Install it: pip install pandas") from None
    return pandas


def _cell(value: object) -> str:
    if value is None:
        return ""
    return html.escape(f"{value:.10g}" if isinstance(value, float) else str(value))


def html_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    head = "".join(f"<th>{_cell(heading)}</th>" for heading in headings)
    body = "".join("<tr>" + "".join(f"<td>{_cell(value)}</td>" for value in row) + "</tr>" for row in rows)
    # The classes keep a notebook from reading $ signs in users' text as mathematics.
    return f'<table class="tex2jax_ignore mathjax_ignore"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>'


class Table(list[Row]):
    """A list of records, which a notebook shows as a table."""

    def to_pandas(self) -> "pd.DataFrame":
        return cast("pd.DataFrame", import_pandas().DataFrame(self._records()))

    def _records(self) -> list[dict[str, Any]]:
        return [dataclasses.asdict(cast(Any, row)) for row in self]

    def _repr_html_(self) -> str:
        records = self._records()
        return html_table(list(records[0]) if records else [], [list(record.values()) for record in records])


def png_of(pixels: NDArray[Any]) -> bytes:
    """A small picture of a grey or RGB frame, from its darkest pixel to its brightest."""
    step = -(-max(pixels.shape[:2]) // MAX_PICTURE_SIDE)
    small = np.nan_to_num(pixels[::step, ::step].astype(float), posinf=0, neginf=0)
    levels = ((small - small.min()) * (255 / (np.ptp(small) or 1))).round().astype(np.uint8)
    height, width = levels.shape[:2]
    color_type = 2 if levels.ndim == 3 else 0
    parts = [
        (b"IHDR", struct.pack(">IIBBBBB", width, height, 8, color_type, 0, 0, 0)),
        (b"IDAT", zlib.compress(b"".join(b"\0" + row.tobytes() for row in levels))),
        (b"IEND", b""),
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data)) for name, data in parts
    )


def is_watched() -> bool:
    """Whether somebody would see a progress bar."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class ProgressBar:
    """With no `unit` it shows only the time that has passed."""

    def __init__(self, is_shown: bool, title: str, unit: str | None, done: int = 0) -> None:
        self._bar = None
        if is_shown:
            from tqdm import tqdm

            layout = None if unit else "{desc} is under way [{elapsed}]"
            self._bar = tqdm(
                desc=title, unit=unit or "", bar_format=layout, initial=done, delay=BAR_DELAY_S, miniters=0
            )

    def show(self, done: float, total: float, note: str = "") -> None:
        if self._bar is not None:
            self._bar.total = total or None
            self._bar.set_postfix_str(note, refresh=False)
            self._bar.update(done - self._bar.n)

    def __enter__(self) -> "ProgressBar":  # noqa: PYI034 - Python 3.10 has no Self.
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()
