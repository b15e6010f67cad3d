"""A thread that ends its own process when the user's code is stuck or has taken too much memory."""

from __future__ import annotations

import faulthandler
import os
import sys
import threading
import time
import traceback
from collections.abc import Callable

from .._faults import resident_mb

LAST_WORD = "labrig-last-word:"
LOOK_EVERY_S = 0.05


class Watchdog:
    def __init__(self, place_in: Callable[[traceback.StackSummary], str], timeout_s: float, memory_mb: float) -> None:
        self.timeout_s = timeout_s
        self.memory_mb = memory_mb
        self._place_in = place_in
        self._beats = 0
        self._is_working = False
        self._backstop_lock = threading.Lock()
        threading.Thread(target=self._watch, name="labrig-watchdog", daemon=True).start()

    def beat(self) -> None:
        """A sign of life between the frames of one call."""
        self._beats += 1

    def begin_work(self) -> None:
        self.beat()
        self._is_working = True
        self._arm_backstop()

    def end_work(self) -> None:
        with self._backstop_lock:
            self._is_working = False
            faulthandler.cancel_dump_traceback_later()

    def set_limits(self, timeout_s: float, memory_mb: float) -> None:
        self.timeout_s = timeout_s
        self.memory_mb = memory_mb
        self.beat()
        self._arm_backstop()

    def _arm_backstop(self) -> None:
        """Native code that keeps Python's lock stops this thread too. faulthandler's own timer needs no lock."""
        with self._backstop_lock:
            if self._is_working:
                faulthandler.dump_traceback_later(self.timeout_s + 1, exit=True)

    def _watch(self) -> None:
        # Looks without a beat are counted, and not the time, so that a PC that wakes from sleep is not taken for a loop.
        looks = 0
        last_beats = 0
        while True:
            time.sleep(LOOK_EVERY_S)
            has_beaten = self._beats != last_beats
            last_beats = self._beats
            looks = looks + 1 if self._is_working and not has_beaten else 0
            if has_beaten:
                self._arm_backstop()
            if looks * LOOK_EVERY_S > self.timeout_s:
                self._end(
                    f"it ran for {self.timeout_s:g} s without returning. If that is no endless loop, raise timeout_s."
                )
            if resident_mb() > self.memory_mb:
                self._end(
                    f"it took more than {self.memory_mb:g} MiB of memory. If it needs that much, raise memory_mb."
                )

    def _end(self, fault: str) -> None:
        frame = sys._current_frames()[threading.main_thread().ident or 0]
        place = self._place_in(traceback.extract_stack(frame))
        os.write(2, f"\n{LAST_WORD}{place}: {fault}\n".encode(errors="replace"))
        os._exit(1)
