"""A long call that Ctrl-C stops."""

import threading
import time
from collections.abc import Callable

from labrig.client.connection import is_outage
from labrig.client.display import ProgressBar
from labrig.client.tasks import SLICE_S, T, Task, stopping_on_interrupt
from labrig.errors import LabrigError

RETRY_S = 0.2
STOP_FOR_S = 10


class Operation(Task[T]):
    """`what` is the subject of a sentence, such as "The move"."""

    def __init__(self, what: str, work: Callable[[], T], stop: Callable[[], object]) -> None:
        super().__init__(work)
        self._what = what
        self._stop = stop
        self._halted = threading.Event()

    def run(self, shows_progress: bool) -> T:
        with stopping_on_interrupt(self._what, self.halt):
            self.start()
            if shows_progress:
                self._show_progress()
            self.wait()
        return self.result()

    def result(self) -> T:
        with stopping_on_interrupt(self._what, self.halt):
            return super().result()

    def halt(self) -> None:
        """A stop can overtake the call on its way to the device, so it is repeated until the call has ended."""
        self._halted.set()
        deadline_s = time.monotonic() + STOP_FOR_S
        while True:
            was_answered = self.done
            is_late = time.monotonic() > deadline_s
            try:
                self._stop()
            except LabrigError as error:
                if not is_outage(error) or is_late:
                    raise
                time.sleep(RETRY_S)
                continue
            if was_answered:
                return
            if is_late:
                raise LabrigError("timeout", f"It has not ended within {STOP_FOR_S} s of being stopped.")
            self.wait(RETRY_S)

    def _show_progress(self) -> None:
        with ProgressBar(True, self._what, unit=None) as bar:
            while not self.wait(SLICE_S):
                bar.show(0, 0)
