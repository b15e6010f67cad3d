"""Notices when a driver or a filter hangs, or takes too much memory."""

from __future__ import annotations

import faulthandler
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TextIO, TypeVar

from ._faults import resident_mb

T = TypeVar("T")

LOOK_EVERY_S = 0.05
REWIND_EVERY_S = 0.2


@dataclass
class Call:
    what: str
    timeout_s: float
    remedy: str
    """What to tell the user if the call overruns."""
    thread_id: int
    began_s: float
    age_s: float = 0


@dataclass(frozen=True)
class Hang:
    call: Call


@dataclass(frozen=True)
class Leak:
    memory_mb: float
    calls: list[Call]


Fault = Hang | Leak


class Watchdog:
    """`watch` runs on a thread of its own, and passes the first fault to `on_fault`, which has to end the process.

    A call that holds the interpreter's lock stops that thread too. For that there is faulthandler's timer, which writes
    the stacks to `report` and ends the process. It is `timer_lag_s` late, since the thread can say more.
    """

    def __init__(
        self, memory_mb: float, report: TextIO, on_fault: Callable[[Fault], object], timer_lag_s: float
    ) -> None:
        self.memory_mb = memory_mb
        self._grace_s = 0.0
        self._usual_timeout_s = 0.0
        self._report = report
        self._on_fault = on_fault
        self._timer_lag_s = timer_lag_s
        self._calls: dict[int, Call] = {}
        self._timer_due_s = 0.0
        self._winding = threading.Lock()

    def expect(self, usual_timeout_s: float, grace_s: float = 0) -> None:
        """The interpreter may stand still for the usual time, or that of a call under way. Both get the grace.

        Until this is called, it may stand still between calls for any time.
        """
        self._usual_timeout_s = usual_timeout_s
        self._grace_s = grace_s
        self._wind_timer()

    def begin(self, what: str, timeout_s: float, remedy: str = "") -> None:
        """Times what this thread does from now on, in place of any call that it had begun."""
        call = Call(what, timeout_s + self._grace_s, remedy, threading.get_ident(), time.monotonic())
        self._calls[call.thread_id] = call
        # A series of calls that each hold the lock leaves the watching thread no turn to wind the timer.
        if call.began_s + call.timeout_s > self._timer_due_s:
            self._wind_timer()

    def end(self) -> None:
        call = self._calls.pop(threading.get_ident())
        # The next call must not inherit a long time, or its service gives up first.
        if call.timeout_s - self._grace_s > 2 * (self._usual_timeout_s + self._grace_s):
            self._wind_timer()

    def run(self, what: str, timeout_s: float, work: Callable[[], T], remedy: str = "") -> T:
        """Does the work on this thread."""
        self.begin(what, timeout_s, remedy)
        try:
            return work()
        finally:
            self.end()

    def watch(self) -> None:
        wound_at_s = 0.0
        while True:
            now_s = time.monotonic()
            if now_s - wound_at_s > REWIND_EVERY_S:
                self._wind_timer()
                wound_at_s = now_s
            time.sleep(LOOK_EVERY_S)
            # A PC that wakes from sleep has no hung call.
            fault = self._find_fault(min(time.monotonic() - now_s, 10 * LOOK_EVERY_S))
            if fault:
                self._on_fault(fault)
                return

    def _wind_timer(self) -> None:
        with self._winding:
            left_s = [call.timeout_s - call.age_s for call in list(self._calls.values())]
            if not left_s and not self._usual_timeout_s:
                self._timer_due_s = 0
                faulthandler.cancel_dump_traceback_later()
                return
            delay_s = max([self._usual_timeout_s + self._grace_s, *left_s]) + self._timer_lag_s
            self._timer_due_s = time.monotonic() + delay_s
            faulthandler.dump_traceback_later(delay_s, exit=True, file=self._report)

    def _find_fault(self, elapsed_s: float) -> Fault | None:
        calls = list(self._calls.values())
        for call in calls:
            call.age_s = min(call.age_s + elapsed_s, time.monotonic() - call.began_s)
            if call.age_s > call.timeout_s:
                return Hang(call)
        return Leak(self.memory_mb, calls) if resident_mb() > self.memory_mb else None
