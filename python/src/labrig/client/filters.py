"""The processing of one camera's live frames."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, cast

import numpy as np
from numpy.typing import NDArray

from labrig.client import contract
from labrig.client.connection import Address, Connection
from labrig.client.device import Device, merged, table_of
from labrig.client.display import Table, import_pandas
from labrig.client.frames import DEFAULT_TIMEOUT_S, Frame, Frames, Mode, next_frame
from labrig.errors import LabrigError

if TYPE_CHECKING:
    import pandas as pd

Step = str | tuple[str, Mapping[str, Any]]


@dataclass(frozen=True, eq=False)
class Trace:
    """A number over time, oldest first."""

    frame_indices: NDArray[np.int64]
    timestamps_s: NDArray[np.float64]
    values: NDArray[np.float64]

    def to_pandas(self) -> "pd.DataFrame":
        columns = {"frame_index": self.frame_indices, "timestamp_s": self.timestamps_s, "value": self.values}
        return cast("pd.DataFrame", import_pandas().DataFrame(columns))


def _step_fields(step: Step) -> contract.Fields:
    if isinstance(step, str):
        return {"id": step}
    if isinstance(step, (tuple, list)) and len(step) == 2:
        return {"id": step[0], "parameters": step[1]}
    raise LabrigError("wrong_type", f"A step is a filter's id, or (id, parameters), and not {step!r:.100}.")


class Filters(Device):
    """A `stream` is "filtered", "standard" (after slowdown and background subtraction), or the name of a chain."""

    def __init__(self, connection: Connection, address: Address) -> None:
        super().__init__(connection, address)
        self._calls = connection.service(contract.FiltersService, address)

    def list(self) -> contract.ListFiltersResponse:
        """Its `filters`, and the `problems` of files in the plugins folder."""
        return self._calls.list_filters()

    def load(self, id: str, parameters: Mapping[str, Any] | None = None, /, **more: Any) -> Table[contract.ValueEntry]:
        """Replaces the loaded filter, and returns its parameters. Those left out stay as they last were."""
        wanted = merged(parameters, more, 'load("blur", width=2)')
        return table_of(self._calls.load_filter(id=id, parameters=wanted).parameters)

    def unload(self) -> None:
        self._calls.unload_filter()

    def set_chain(
        self, name: str, steps: Sequence[Step], *, input: Literal["camera", "standard"] = "camera"
    ) -> contract.Chain:
        """Makes or replaces a chain, whose output is the stream of that name. A step is an id, or (id, parameters)."""
        if isinstance(steps, str):
            raise LabrigError("wrong_type", f"Give the steps as a list, such as [{steps!r}].")
        chain = {"name": name, "input": input, "steps": [_step_fields(step) for step in steps]}
        return self._calls.set_chain(chain=chain).chain

    def remove_chain(self, name: str) -> None:
        self._calls.remove_chain(name=name)

    def chains(self) -> Table[contract.Chain]:
        return Table(self._calls.list_chains().chains)

    def frames(
        self,
        stream: str = "filtered",
        *,
        mode: Mode = "every",
        color: bool = False,
        stamps: bool = False,
        timeout_s: float = DEFAULT_TIMEOUT_S,
    ) -> Frames:
        """As a camera's `frames`, but it does not start the camera."""
        return Frames(
            self._connection, self._address, stream=stream, mode=mode, timeout_s=timeout_s, color=color, stamps=stamps
        )

    def latest_frame(
        self,
        stream: str = "filtered",
        *,
        color: bool = False,
        stamps: bool = False,
        timeout_s: float = DEFAULT_TIMEOUT_S,
    ) -> Frame:
        with self.frames(stream, mode="newest", color=color, stamps=stamps, timeout_s=timeout_s) as frames:
            return next_frame(frames)

    def trace(self, indicator: str = "", *, max_points: int | None = None) -> Trace:
        """Of the indicator at a path, such as "filter/status/score". With none, of the region that `trace/*` sets up.

        `max_points`, from 2 to 20000, thins a longer trace for a plot and keeps its peaks.
        """
        pages = [self._calls.get_trace(indicator=indicator, max_points=max_points)]
        while pages[-1].more:
            pages.append(
                self._calls.get_trace(indicator=indicator, max_points=max_points, from_point=pages[-1].next_point)
            )
        return Trace(
            frame_indices=np.array([index for page in pages for index in page.frame_indices], np.int64),
            timestamps_s=np.concatenate([page.timestamps_s for page in pages]),
            values=np.concatenate([page.values for page in pages]),
        )
