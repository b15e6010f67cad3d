"""One device from its opening to its closing: how its calls wait, give way and fail."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from .._faults import describe, stack_of
from .._watchdog import Watchdog
from ..driver import Device
from .lane import Job, Lane
from .values import values_of
from .wire import Failure, Message, Wire

T = TypeVar("T")

# A call that returns within this time needs no interruption, and holds up no poll.
MOMENT_S = 0.05


@dataclass(frozen=True)
class Setup:
    name: str
    wire: Wire
    lane: Lane
    watchdog: Watchdog
    timeout_s: float
    """How long a call may take, unless it has a time of its own. The service waits a little longer."""


def overrides(device: Device, base: type, method: str) -> bool:
    return getattr(getattr(device, method), "__func__", None) is not getattr(base, method)


def in_thread(work: Callable[[], object]) -> threading.Thread:
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    return thread


def report(what: str, work: Callable[[], object]) -> None:
    """For work whose failure no caller hears of."""
    try:
        work()
    except Exception as error:
        print(f"{what} failed: {describe(error)}", file=sys.stderr)


class Session:
    """The service calls the methods named in `CALLS`, one at a time. They have the lane call the driver."""

    CALLS: tuple[str, ...] = ()

    def __init__(self, device: Device, setup: Setup) -> None:
        self.device = device
        self.name = setup.name
        self.wire = setup.wire
        self.lane = setup.lane
        self.watchdog = setup.watchdog
        self.timeout_s = setup.timeout_s
        self.values = values_of(device)
        self.model = device.model or type(device).__name__
        self.known: dict[str, Any] = {}
        """What each poll gave last."""
        self._polls: dict[str, Job] = {}

    def outline(self) -> Message:
        """The device without its functions."""
        raise NotImplementedError

    def make_safe(self) -> None:
        """Runs on the lane, when no service is left to do it."""

    def notice(self, message: Message) -> None:
        """Takes a message that has no answer. It may come during a call."""

    def end(self) -> None:
        """The device is about to be closed, or the host to end. Nothing that is queued may begin from now on."""
        self.lane.withdraw_usual(self)
        self.interrupt()

    def submit(
        self,
        what: str,
        work: Callable[[], object],
        timeout_s: float | None = None,
        *,
        is_urgent: bool = False,
        remedy: str = "",
    ) -> Job:
        job = Job(f'{what} of "{self.name}"', work, timeout_s or self.timeout_s, self, is_urgent, remedy)
        return self.lane.submit(job)

    def call(self, what: str, work: Callable[[], T]) -> T:
        result: T = self.outcome(self.submit(what, work))
        return result

    def outcome(self, job: Job) -> Any:
        """Waits for a job, which has to begin within the first half of its time."""
        due_s = time.monotonic() + job.timeout_s
        if not job.ended.wait(job.timeout_s / 2):
            self.check_begun(job)
        return self.outcome_by(job, due_s)

    def outcome_by(self, job: Job, due_s: float) -> Any:
        # Outside a group, the watchdog ends the host within this margin.
        if not job.ended.wait(max(0, due_s - time.monotonic()) + 4 * MOMENT_S):
            where = stack_of(self.lane.thread_id)
            headline = f"{job.what} has not returned within {job.timeout_s:g} s. {job.remedy}".rstrip()
            raise Failure("timeout", f"{headline}\n{where}".rstrip())
        if job.state == "withdrawn":
            raise Failure("stopped", f"{job.what} was given up before it began.")
        return job.result()

    def check_begun(self, job: Job) -> None:
        """A stop or a safe value stays first in the queue. Anything else must not happen after it has failed."""
        ahead = self.lane.running
        cause = f"{ahead.what} is under way" if ahead else "the driver is busy"
        if job.is_urgent and job.state == "waiting":
            raise Failure("busy", f"{job.what} has to wait, since {cause}. It is sent as soon as that returns.")
        if job.state == "waiting" and self.lane.withdraw(job):
            raise Failure("busy", f"{job.what} was not sent, since {cause}. Try again when that is over.")

    def poll(self, what: str, work: Callable[[], T], timeout_s: float | None = None) -> T:
        """Like `call`, but while a long call holds the lane, the last answer stands and the question stays queued."""

        def remember() -> T:
            answer = work()
            self.known[what] = answer
            return answer

        job = self._polls.pop(what, None)
        if job and job.error:
            raise job.error
        if not job or job.state != "waiting":
            job = self.submit(what, remember, timeout_s)
        if what in self.known and not job.ended.wait(MOMENT_S) and self._is_held_up(job):
            self._polls[what] = job
            last: T = self.known[what]
            return last
        result: T = self.outcome(job)
        return result

    def interrupt(self) -> None:
        """Asks the driver to cut short its call under way, unless that is a stop or is about to return."""
        job = self.lane.running
        if not job or job.owner is not self or job.is_urgent or not overrides(self.device, Device, "interrupt"):
            return
        in_thread(partial(self._interrupt_if_slow, job))

    def _interrupt_if_slow(self, job: Job) -> None:
        if not job.ended.wait(MOMENT_S):
            report("interrupt", self.device.interrupt)

    def _is_held_up(self, job: Job) -> bool:
        """On a busy PC a job may still be waiting although the lane is free."""
        return self.lane.running is not None and job.state == "waiting"
