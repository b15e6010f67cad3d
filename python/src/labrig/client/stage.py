"""A stage and its axes."""

import dataclasses
import math
import uuid
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from labrig.client import contract
from labrig.client.attributes import FixedAttributes
from labrig.client.connection import Address, Connection, after_effect
from labrig.client.device import Device, merged
from labrig.client.display import ProgressBar, Table, html_table
from labrig.client.files import text_pieces
from labrig.client.motion import Jog, Motion
from labrig.client.readings import Readings, description, key_of, reading
from labrig.client.tasks import stopping_on_interrupt
from labrig.errors import LabrigError

Direction = Literal["plus", "minus"]


class Stage(Device):
    """Each axis is an attribute, such as `stage.x`. Ctrl-C during a call that waits stops all the axes.

    Not every stage can home, jog, have its position set, or take commands and programs: see `status().capabilities`.
    """

    def __init__(self, connection: Connection, address: Address) -> None:
        self._axes: dict[str, Axis] = {}
        super().__init__(connection, address)
        self._calls = connection.service(contract.StageService, address)

    def status(self) -> contract.StageStatus:
        return self._calls.get_stage().status

    @property
    def position(self) -> dict[str, float | None]:
        """By axis. None where it is not known."""
        return {axis.name: axis.position for axis in self.status().axes}

    def axis(self, name: str) -> "Axis":
        if name not in self._axes:
            self._learn_axes()
        if name not in self._axes:
            raise LabrigError("not_found", f"The {self._address} has no axis {name!r}. It has {', '.join(self._axes)}.")
        return self._axes[name]

    def move(
        self,
        targets: Mapping[str, float] | None = None,
        /,
        *,
        relative: bool = False,
        wait: bool = True,
        move_id: str | None = None,
        **axes: float,
    ) -> contract.StageStatus:
        """Moves, as in `move(x=100)`, and fails unless every axis comes to rest on its target.

        A move with a `move_id` is made once, however often it is asked for. Without one it gets its own, by which it
        is repeated safely if the link to the lab breaks.
        """
        wanted = merged(targets, axes, "move(x=100)")
        return self._follow(self._move(move_id, targets=wanted, relative=relative, no_wait=not wait))

    def positions(self) -> Table[contract.NamedPosition]:
        """The places that the lab has saved on this stage, oldest first."""
        return Table(self._calls.list_positions().positions)

    def save_position(
        self, name: str, *, axes: Sequence[str] | None = None, overwrite: bool = False
    ) -> contract.NamedPosition:
        """Saves where the axes, by default all, are now."""
        return self._calls.save_position(name=name, axes=axes, overwrite=overwrite).position

    def go_to(
        self, name: str, *, wait: bool = True, move_id: str | None = None, any_zero: bool = False
    ) -> contract.StageStatus:
        """Moves to a saved position. `any_zero` goes even if an axis may count from another zero than it did then."""
        if not name:
            raise LabrigError("invalid_argument", 'Give the name of a position, such as go_to("well A1").')
        return self._follow(self._move(move_id, position_name=name, any_zero=any_zero, no_wait=not wait))

    def delete_position(self, name: str) -> None:
        self._calls.delete_position(name=name)

    def stop(self, *axes: str, immediate: bool = False) -> contract.StageStatus:
        """Stops the axes, by default all, and returns once they are at rest. An immediate stop may lose steps."""
        return self._calls.stop(axes=axes, immediate=immediate).status

    def home(
        self,
        axis: str,
        *,
        direction: Direction | None = None,
        mode: str | None = None,
        timeout_s: float | None = None,
        wait: bool = True,
    ) -> contract.StageStatus:
        """Fails unless the axis found its home. What is left out comes from the axis's table in the config."""

        def send() -> contract.StageStatus:
            reply = self._calls.home(axis=axis, direction=direction, mode=mode, timeout_s=timeout_s, no_wait=not wait)
            return reply.status

        return self._follow(Motion(self._calls, send))

    def jog(self, axis: str, direction: Direction) -> Jog:
        """Runs an axis for the length of a `with` block."""
        return Jog(self._calls, axis, direction)

    def wait(self, *axes: str, timeout_s: float | None = None) -> contract.StageStatus:
        """Waits until the axes, by default all, are at rest. Fails if the last motion of one of them did."""
        return self._follow(Motion(self._calls, lambda: self._calls.wait(axes=axes, timeout_s=timeout_s).status))

    def set_reference(
        self, axis: str, position: float | None = None, *, encoder: int | None = None
    ) -> contract.StageStatus:
        """Declares where an axis is, without moving it."""
        return self._calls.set_reference(axis=axis, position=position, encoder=encoder).status

    def query(self, command: str) -> str:
        """Sends one command in the device's own language. A refusal is an error."""
        return self._calls.query(command=command).reply

    def check_program(self, text: str) -> list[str]:
        """Fails if an ASCII program is wrong, and otherwise returns its warnings. Nothing reaches the controller."""
        return self._send_program(text, check_only=True).warnings

    def run_program(self, text: str) -> contract.ProgramReport:
        """Runs an ASCII program. Lines that fail are no error: look at `passed`."""
        results: list[contract.LineResult] = []
        with (
            stopping_on_interrupt("The program", self.stop),
            ProgressBar(self._connection.shows_progress, "Program", " commands") as bar,
        ):
            program_id = self._send_program(text, check_only=False).program_id
            while True:
                try:
                    report = self._calls.get_program(program_id=program_id, from_result=len(results)).report
                except LabrigError as error:
                    raise after_effect(error, "The program was started, and some of it may have run.") from None
                results.extend(report.results)
                bar.show(len(results), report.commands)
                if report.done:
                    return dataclasses.replace(report, results=results)

    def read(self) -> Readings:
        """For Bluesky: the positions of all the axes."""
        return {
            key_of(self._address, name): reading(math.nan if position is None else position)
            for name, position in self.position.items()
        }

    def describe(self) -> Readings:
        return {
            key_of(self._address, axis.name): description(self._address, axis.name, "number", units=axis.unit)
            for axis in self.status().axes
        }

    def __getattr__(self, name: str) -> "Axis":
        if not name.startswith("_"):
            if not self._axes:
                self._learn_axes()
            if name in self._axes:
                return self._axes[name]
        raise AttributeError(f"This stage has no axis or method {name!r}.")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._axes]

    def _how_to_set(self, name: str) -> str:
        return 'To move, use .move(x=100). To change a value, use ["x/speed"] = 10.'

    def _learn_axes(self) -> None:
        for axis in self.status().axes:
            self._axes.setdefault(axis.name, Axis(self, axis.name))

    def _move(self, move_id: str | None, stops: tuple[str, ...] = (), **fields: Any) -> Motion:
        known_id = move_id or str(uuid.uuid4())
        return Motion(self._calls, lambda: self._calls.move(move_id=known_id, **fields).status, known_id, stops)

    def _follow(self, motion: Motion) -> contract.StageStatus:
        return motion.run(self._connection.shows_progress)

    def _send_program(self, text: str, check_only: bool) -> contract.StartProgramResponse:
        if not isinstance(text, str):
            raise LabrigError("wrong_type", f"Give the program's text, not {text!r:.100}.")
        *earlier, last = text_pieces(text)
        program_id = ""
        for piece in earlier:
            sent = self._calls.start_program(program_id=program_id, text=piece, more=True, check_only=check_only)
            program_id = sent.program_id
        return self._calls.start_program(program_id=program_id, text=last, check_only=check_only)

    def _summary_html(self) -> str:
        status = self.status()
        rows = [
            (axis.name, axis.position, axis.unit, "moving" if axis.moving else "at rest", ", ".join(axis.faults))
            for axis in status.axes
        ]
        axes = html_table(["axis", "position", "unit", "state", "faults"], rows)
        return axes + (html_table(["error"], [[status.error]]) if status.error else "")


class Axis(FixedAttributes):
    """One axis of a stage. It is also a motor for Bluesky."""

    parent = None

    def __init__(self, stage: Stage, axis: str) -> None:
        self.name = key_of(stage._address, axis)
        self.hints = {"fields": [self.name]}
        self._stage = stage
        self._axis = axis
        self._motion: Motion | None = None

    def status(self) -> contract.AxisStatus:
        return next(axis for axis in self._stage.status().axes if axis.name == self._axis)

    @property
    def position(self) -> float:
        status = self._stage.status()
        position = next(axis.position for axis in status.axes if axis.name == self._axis)
        if position is None:
            raise LabrigError("not_ready", f"The position of axis {self._axis} is not known. {status.error}".strip())
        return position

    def move(self, target: float, *, relative: bool = False, wait: bool = True) -> contract.StageStatus:
        return self._stage.move({self._axis: target}, relative=relative, wait=wait)

    def set(self, target: float) -> Motion:
        """Begins a move, and returns at once. `.result()` waits for it."""
        self._motion = self._stage._move(None, (self._axis,), targets={self._axis: target})
        self._motion.start()
        return self._motion

    def stop(self, *, success: bool = False) -> None:
        """Bluesky passes `success` after every plan, and at a pause, after which it makes the move again."""
        under_way = self._motion if self._motion and not self._motion.done else None
        if under_way and success:
            under_way.pause()
        elif under_way:
            under_way.halt()
        elif not success:
            self._stage.stop(self._axis)

    def check_value(self, target: float) -> None:
        status = self.status()
        low = -math.inf if status.min is None else status.min
        high = math.inf if status.max is None else status.max
        if not low <= target <= high:
            raise LabrigError("out_of_range", f"Axis {self._axis} goes from {low:g} to {high:g}, and not to {target}.")

    def read(self) -> Readings:
        return {self.name: reading(self.position)}

    def describe(self) -> Readings:
        return {self.name: self._stage.describe()[self.name]}

    def _how_to_set(self, name: str) -> str:
        return f'To move, use .move(100). To change a value, use stage["{self._axis}/speed"] = 10.'

    def __repr__(self) -> str:
        return f"<labrig axis {self._axis} of the {self._stage._address}>"
