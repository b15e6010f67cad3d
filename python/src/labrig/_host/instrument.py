"""Serves an instrument."""

from __future__ import annotations

import time
from functools import partial
from typing import Any

from ..driver import Button, Device, Instrument, Limits, Value
from ..driver.values import Datum
from .lane import Job
from .session import MOMENT_S, Session, overrides, report
from .values import outline_limits, outline_value, read, write
from .wire import Message, faulty, given

# How long a call waits for another device's call on the same lane.
LANE_WAIT_S = 10
MAX_SERVICE_TIMEOUT_S = 3600


def _outline(path: str, value: Value | Button) -> Message:
    # The host answers before the service gives up, since only the host knows where the driver is stuck.
    timeout_s = min(value.timeout_s + LANE_WAIT_S + 1, MAX_SERVICE_TIMEOUT_S)
    if isinstance(value, Button):
        declared = given(type="button", label=value.label, timeoutS=timeout_s)
        return {"path": path, "declared": declared, "functions": ["press"]}
    declared = given(
        **outline_value(value),
        timeoutS=timeout_s,
        pollS=value.poll_s,
        settleS=value.settle_s,
        safe=value.safe,
        tolerance=value.tolerance,
        format=value.format,
    )
    functions = [name for name in ("get", "set", "limits", "settled") if getattr(value, name)]
    return {"path": path, "declared": declared, "functions": functions}


class InstrumentSession(Session):
    CALLS = ("get", "set", "press", "limits", "settled", "check")

    _is_giving_way = False

    def outline(self) -> Message:
        if not self.values:
            raise faulty('an instrument needs self.values, such as {"power": Value(float, get=self.get_power)}')
        return {
            "model": self.model,
            "harmless": isinstance(self.device, Instrument) and self.device.harmless,
            "hasCheck": overrides(self.device, Device, "check"),
            "values": [_outline(path, value) for path, value in self.values.items()],
        }

    def get(self, path: str) -> Datum | None:
        value = self._value(path)
        return self.poll(f"get {path}", partial(read, path, value), value.timeout_s)

    def set(self, path: str, datum: Datum) -> None:
        value = self._value(path)

        def work() -> None:
            # What is read back has to come from the device.
            self.known.pop(f"get {path}", None)
            write(path, value, datum)

        self.outcome(self.submit(f"set {path}", work, value.timeout_s, is_urgent=datum == value.safe))

    def press(self, path: str) -> None:
        button = self.values[path]
        assert isinstance(button, Button)
        self.outcome(self.submit(f"press {path}", button.press, button.timeout_s))

    def limits(self, path: str) -> Message:
        value = self._value(path)
        assert value.limits
        limits = self.poll(f"limits of {path}", value.limits, value.timeout_s)
        if not isinstance(limits, Limits):
            raise faulty(f"limits of {path} must return Limits(...), not {limits!r}")
        return given(**outline_limits(limits), rescaling=list(limits.rescaling) if limits.rescaling else None)

    def settled(self, path: str) -> bool:
        value = self._value(path)
        assert value.settled
        return bool(self.outcome(self.submit(f"settled of {path}", value.settled, value.timeout_s)))

    def check(self) -> None:
        self.known.setdefault("check", None)
        self.poll("check", self.device.check)

    def notice(self, message: Message) -> None:
        self._is_giving_way = message["giveWay"]
        if self._is_giving_way:
            self.lane.withdraw_usual(self)
            self.interrupt()

    def make_safe(self) -> None:
        for path, value in self.values.items():
            if isinstance(value, Value) and value.safe is not None:
                report(f'Making {path} of "{self.name}" safe', partial(write, path, value, value.safe))

    def _value(self, path: str) -> Value:
        value = self.values[path]
        assert isinstance(value, Value)
        return value

    def outcome(self, job: Job) -> Any:
        """An instrument's job may wait for its turn for longer than it may run."""
        due_s = time.monotonic() + LANE_WAIT_S
        while not job.ended.wait(MOMENT_S) and job.state == "waiting":
            if self._is_giving_way or time.monotonic() > due_s:
                self.check_begun(job)
        return self.outcome_by(job, time.monotonic() + job.timeout_s)
