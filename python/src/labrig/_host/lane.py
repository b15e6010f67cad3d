"""A thread on which the calls of one or more devices take turns."""

from __future__ import annotations

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

from .._watchdog import Watchdog


@dataclass(eq=False)
class Job:
    what: str
    """For messages, such as 'move of "xy"'."""
    work: Callable[[], Any]
    timeout_s: float
    """0 for work that has the watchdog time its own steps."""
    owner: object = None
    is_urgent: bool = False
    remedy: str = ""
    """What to tell the user if it overruns."""
    state: Literal["waiting", "running", "done", "withdrawn"] = "waiting"
    value: Any = None
    error: BaseException | None = None
    ended: threading.Event = field(default_factory=threading.Event)

    def result(self) -> Any:
        if self.error:
            raise self.error
        return self.value


class Lane:
    """Its queue is bounded, since a service makes one call at a time, and a job replaces its like that still waits."""

    def __init__(self, watchdog: Watchdog) -> None:
        self.running: Job | None = None
        self.thread_id = 0
        self._watchdog = watchdog
        self._urgent: deque[Job] = deque()
        self._usual: deque[Job] = deque()
        self._changed = threading.Condition(threading.Lock())

    def submit(self, job: Job) -> Job:
        with self._changed:
            queue = self._urgent if job.is_urgent else self._usual
            for earlier in [each for each in queue if each.owner is job.owner and each.what == job.what]:
                self._remove(earlier)
            queue.append(job)
            self._changed.notify()
        return job

    def withdraw(self, job: Job) -> bool:
        """Whether the job will never run."""
        with self._changed:
            if job.state == "waiting":
                self._remove(job)
            return job.state == "withdrawn"

    def withdraw_usual(self, owner: object) -> None:
        with self._changed:
            for job in [each for each in self._usual if each.owner is owner]:
                self._remove(job)

    def serve(self) -> None:
        self.thread_id = threading.get_ident()
        while True:
            self._run(self._take())

    def _remove(self, job: Job) -> None:
        (self._urgent if job.is_urgent else self._usual).remove(job)
        job.state = "withdrawn"
        job.ended.set()

    def _take(self) -> Job:
        with self._changed:
            while not (self._urgent or self._usual):
                self._changed.wait()
            job = (self._urgent or self._usual).popleft()
            job.state = "running"
            self.running = job
            return job

    def _run(self, job: Job) -> None:
        try:
            job.value = (
                self._watchdog.run(job.what, job.timeout_s, job.work, job.remedy) if job.timeout_s else job.work()
            )
        except BaseException as error:  # A driver's sys.exit must not end the thread.
            job.error = error
        self.running = None
        job.state = "done"
        job.ended.set()
