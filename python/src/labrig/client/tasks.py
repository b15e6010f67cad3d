"""Work in the background, and waits that Ctrl-C can end."""

import contextlib
import math
import numbers
import threading
import time
from collections.abc import Callable, Iterator
from concurrent import futures
from typing import Any, Generic, TypeVar

from labrig.errors import LabrigError

T = TypeVar("T")

# On Windows, Ctrl-C does not interrupt the wait for a lock. So the main thread waits in slices of this length.
SLICE_S = 0.1


def checked_timeout_s(timeout_s: object) -> float:
    if isinstance(timeout_s, numbers.Real) and float(timeout_s) > 0:
        return float(timeout_s)
    raise LabrigError("out_of_range", f"timeout_s must be a number above 0, not {timeout_s!r}.")


def start_thread(work: Callable[[], object]) -> threading.Thread:
    thread = threading.Thread(target=work, name="labrig", daemon=True)
    thread.start()
    return thread


class Task(Generic[T]):
    """Work in a thread of its own. It follows Bluesky's Status protocol."""

    def __init__(self, work: Callable[[], T]) -> None:
        self._work = work
        self._future: futures.Future[T] = futures.Future()

    def start(self) -> "Task[T]":
        start_thread(self._run)
        return self

    @property
    def done(self) -> bool:
        return self._future.done()

    @property
    def success(self) -> bool:
        return self.done and self._future.exception() is None

    def wait(self, timeout_s: float = math.inf) -> bool:
        """Whether the work ended in time."""
        deadline_s = time.monotonic() + timeout_s
        while not self.done and (left_s := deadline_s - time.monotonic()) > 0:
            futures.wait([self._future], min(left_s, SLICE_S))
        return self.done

    def result(self) -> T:
        """Waits for the work, and raises its error if it failed."""
        self.wait()
        return self._future.result()

    def exception(self, timeout: float | None = 0.0) -> BaseException | None:
        return self._future.exception(timeout)

    def add_callback(self, callback: Callable[[Any], object]) -> None:
        self._future.add_done_callback(lambda _: callback(self))

    def __repr__(self) -> str:
        if not self.done:
            return "<Task: under way>"
        return f"<Task: {self.exception() or 'done'}>"

    def _run(self) -> None:
        try:
            result = self._work()
        except Exception as error:  # noqa: BLE001 - `result` raises it again.
            self._future.set_exception(error)
        else:
            self._future.set_result(result)


@contextlib.contextmanager
def stopping_on_interrupt(what: str, stop: Callable[[], object]) -> Iterator[None]:
    """Calls `stop` after Ctrl-C. The interrupt goes on either way, so that no `except LabrigError` swallows it."""
    try:
        yield
    except KeyboardInterrupt:
        try:
            stop()
        except LabrigError as error:
            raise KeyboardInterrupt(f"{what} could not be stopped, and may be going on. {error}") from None
        raise
