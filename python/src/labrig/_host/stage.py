"""Serves a stage."""

from __future__ import annotations

import math
import numbers
import time
from collections.abc import Callable, Iterable, Mapping
from functools import partial

import numpy as np

from ..driver import Axis, AxisState, DeviceError, Stage, Unsupported, Value
from ..driver.values import Datum
from .lane import Job
from .session import MOMENT_S, Session, overrides, report
from .signatures import check_takes
from .values import outline_value, read, write
from .wire import Message, error_of, faulty, given

_OPTIONAL_METHODS = {"home": "home", "jog": "jog", "setPosition": "set_position", "raw": "raw"}
_ARGUMENTS = {
    "read": (),
    "move": ("targets",),
    "stop": ("axes", "immediate"),
    "home": ("axis", "direction"),
    "jog": ("axis", "direction"),
    "set_position": ("axis", "position"),
    "raw": ("command",),
    "interrupt": (),
}
_IF_IT_BLOCKS = "If it returns only on arrival, set blocking_s in the class to the longest move."


def _outline_axis(name: str, axis: Axis) -> Message:
    if not isinstance(axis, Axis):
        raise faulty(f'axis {name} must be an Axis, such as Axis("µm", tolerance=0.1)')
    return given(
        unit=axis.unit,
        tolerance=axis.tolerance,
        min=axis.min,
        max=axis.max,
        speed=axis.speed,
        settleS=axis.settle_s,
        absolute=axis.absolute,
    )


def _outline_state(name: str, state: object) -> Message:
    if not isinstance(state, AxisState):
        raise faulty(f"read must return an AxisState for axis {name}, not {state!r}")
    if not isinstance(state.position, numbers.Real) or not math.isfinite(state.position):
        raise faulty(f"the position of axis {name} must be a number, not {state.position!r}")
    if not isinstance(state.moving, int | np.bool_):
        raise faulty(f"moving of axis {name} must be True or False, not {state.moving!r}")
    return given(
        position=float(state.position),
        moving=bool(state.moving),
        speed=state.speed,
        atPlusLimit=bool(state.at_plus_limit),
        atMinusLimit=bool(state.at_minus_limit),
        homed=state.homed,
        fault=state.fault,
    )


class StageSession(Session):
    CALLS = ("read", "move", "stop", "home", "jog", "set_position", "raw", "get", "set")

    device: Stage
    _blocking: tuple[Job, list[str]] | None = None
    """A motion whose call had not returned when the service was answered, with its axes."""

    def outline(self) -> Message:
        stage = self.device
        if not isinstance(getattr(stage, "axes", None), Mapping):
            raise faulty('a stage needs axes, such as {"x": Axis("µm", tolerance=0.1)}')
        for method, arguments in _ARGUMENTS.items():
            check_takes(method, getattr(stage, method), *arguments)
        values = [
            {"path": path, "declared": outline_value(value), "isSettable": value.set is not None}
            for path, value in self._values().items()
        ]
        optional = [name for name, method in _OPTIONAL_METHODS.items() if overrides(stage, Stage, method)]
        axes = {name: _outline_axis(name, axis) for name, axis in stage.axes.items()}
        return {"model": self.model, "axes": axes, "methods": optional, "values": values}

    def read(self) -> Message:
        states = self.poll("read", self._read)
        if not self._blocking or self._blocking[0].state != "done":
            return states
        job, axes = self._blocking
        self._blocking = None
        if not job.error:
            return states
        fault = error_of(job.error)["message"]
        return {name: {**state, "fault": fault} if name in axes else state for name, state in states.items()}

    def move(self, targets: dict[str, float]) -> None:
        floats = {axis: float(target) for axis, target in targets.items()}
        self._start_motion("move", targets, partial(self.device.move, floats))

    def home(self, axis: str, direction: int) -> None:
        self._start_motion("home", [axis], partial(self.device.home, axis, direction))

    def jog(self, axis: str, direction: int) -> None:
        self._start_motion("jog", [axis], partial(self.device.jog, axis, direction))

    def stop(self, axes: list[str], immediate: bool) -> None:
        job = self.submit(f"stop {' '.join(axes)}", partial(self._stop, axes, immediate), is_urgent=True)
        self.interrupt()
        states = self.known.get("read")
        is_at_rest = states is not None and not any(states[axis]["moving"] for axis in axes)
        if is_at_rest and not job.ended.wait(MOMENT_S) and self._is_held_up(job):
            return
        self.outcome(job)

    def set_position(self, axis: str, position: float) -> None:
        self.call("set_position", partial(self.device.set_position, axis, float(position)))
        self.known.pop("read", None)

    def raw(self, command: str) -> str:
        return str(self.call("raw", partial(self.device.raw, command)) or "")

    def get(self, path: str) -> Datum | None:
        return self.poll(f"get {path}", partial(read, path, self._values()[path]))

    def set(self, path: str, datum: Datum) -> None:
        self.call(f"set {path}", partial(write, path, self._values()[path], datum))
        self.known.pop(f"get {path}", None)

    def make_safe(self) -> None:
        report(f'Stopping "{self.name}"', partial(self._stop, list(self.device.axes), False))

    def _values(self) -> dict[str, Value]:
        values = {path: value for path, value in self.values.items() if isinstance(value, Value) and value.get}
        for path in self.values.keys() - values.keys():
            raise faulty(f"{path} must be a Value with a get, since it belongs to a stage")
        return values

    def _read(self) -> Message:
        states = self.device.read()
        if not isinstance(states, Mapping):
            raise faulty(f'read must return a dict, such as {{"x": AxisState(0.0, False)}}, not {states!r}')
        return {name: _outline_state(name, states.get(name)) for name in self.device.axes}

    def _stop(self, axes: list[str], immediate: bool) -> None:
        try:
            self.device.stop(axes, immediate)
        except Unsupported as error:
            states = self._read()
            if any(states[axis]["moving"] for axis in axes):
                raise DeviceError(f'Stage "{self.name}" cannot be stopped, and is still moving. {error}') from None

    def _start_motion(self, what: str, axes: Iterable[str], start: Callable[[], object]) -> None:
        def work() -> None:
            # The last reading may have to stand for the next, and must not say that the motion is over.
            states = self.known.get("read")
            if states:
                self.known["read"] = {**states, **{axis: {**states[axis], "moving": True} for axis in axes}}
            start()

        if not self.device.blocking_s:
            self.outcome(self.submit(what, work, remedy=_IF_IT_BLOCKS))
            return
        job = self.submit(what, work, self.device.blocking_s)
        due_s = time.monotonic() + self.timeout_s / 2
        while not job.ended.wait(MOMENT_S) and job.state == "waiting":
            if time.monotonic() > due_s:
                self.check_begun(job)
        if job.state == "running":
            self._blocking = (job, list(axes))
        else:
            self.outcome(job)
