"""Ends the host when a driver hangs or takes too much memory."""

from __future__ import annotations

import faulthandler
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TextIO, TypeVar

from .._faults import resident_mb, stack_of

T = TypeVar("T")

LOOK_EVERY_S = 0.05
REWIND_EVERY_S = 0.2
# The timer must not go off before the watchdog's own thread, which can say more, has had its turn.
TIMER_LEAD_S = 0.3


@dataclass
class _Call:
    what: str
    timeout_s: float
    age_s: float = 0


class Watchdog:
    """A call that holds the interpreter's lock stops this thread too. For that there is faulthandler's timer."""

    def __init__(self, memory_mb: float, report: TextIO, end: Callable[[str], object]) -> None:
        self._grace_s = 0.0
        self._usual_timeout_s = 30.0
        self._memory_mb = memory_mb
        self._report = report
        self._end = end
        self._calls: dict[int, _Call] = {}
        self._timer_due_s = 0.0
        self._winding = threading.Lock()

    def expect(self, usual_timeout_s: float, grace_s: float = 0) -> None:
        """The interpreter may stand still for the usual time, or that of a call under way. Both get the grace."""
        self._usual_timeout_s = usual_timeout_s
        self._grace_s = grace_s
        self._wind_timer()

    def run(self, what: str, timeout_s: float, work: Callable[[], T]) -> T:
        """Does the work on this thread."""
        thread_id = threading.get_ident()
        self._calls[thread_id] = _Call(what, timeout_s + self._grace_s)
        if timeout_s > self._usual_timeout_s and time.monotonic() + timeout_s + self._grace_s > self._timer_due_s:
            self._wind_timer()
        try:
            return work()
        finally:
            del self._calls[thread_id]
            # The next call must not inherit a long time, or its service gives up first.
            if timeout_s > 2 * (self._usual_timeout_s + self._grace_s):
                self._wind_timer()

    def watch(self) -> None:
        wound_at_s = 0.0
        while True:
            now_s = time.monotonic()
            if now_s - wound_at_s > REWIND_EVERY_S:
                self._wind_timer()
                wound_at_s = now_s
            time.sleep(LOOK_EVERY_S)
            # A PC that wakes from sleep has no hung driver.
            fault = self._find_fault(min(time.monotonic() - now_s, 10 * LOOK_EVERY_S))
            if fault:
                self._end(fault)
                return

    def _wind_timer(self) -> None:
        with self._winding:
            left_s = [call.timeout_s - call.age_s for call in list(self._calls.values())]
            delay_s = max([self._usual_timeout_s + self._grace_s, *left_s]) + TIMER_LEAD_S
            self._timer_due_s = time.monotonic() + delay_s
            faulthandler.dump_traceback_later(delay_s, exit=True, file=self._report)

    def _find_fault(self, elapsed_s: float) -> str | None:
        calls = list(self._calls.items())
        for thread_id, call in calls:
            call.age_s += elapsed_s
            if call.age_s > call.timeout_s:
                return f"hung: {call.what} did not return within {call.timeout_s:g} s.\n{stack_of(thread_id)}"
        if resident_mb() <= self._memory_mb:
            return None
        stacks = "\n".join(stack_of(thread_id) for thread_id, _ in calls)
        return f"took more than {self._memory_mb:g} MiB of memory. If that is no leak, raise memory_mb.\n{stacks}"
