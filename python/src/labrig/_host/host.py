"""The devices of one host: opens them, closes them, and ends the process."""

from __future__ import annotations

import atexit
import contextlib
import os
import sys
import threading
import time
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NoReturn, TextIO

from .._faults import stack_of
from .._watchdog import Fault, Hang, Watchdog
from ..driver import Camera, Device, DeviceError, Group, Instrument, Stage
from .camera import CameraSession
from .instrument import InstrumentSession
from .lane import Job, Lane
from .loading import DriverClass
from .session import MOMENT_S, Session, Setup, in_thread, report
from .stage import StageSession
from .wire import Failure, Message, Wire, error_of

KINDS: dict[str, tuple[type[Device], Any]] = {
    "camera": (Camera, CameraSession),
    "stage": (Stage, StageSession),
    "instrument": (Instrument, InstrumentSession),
}
EXIT_FAULT = 70
EXIT_CANNOT_OPEN = 71
# Begins the report when the host wrote it, and not faulthandler.
OWN_WORDS = "labrig:"

IMPORT_TIMEOUT_S = 120
STARTING_CALL_S = 30
GROUP_CALL_S = 3
CLOSE_TIMEOUT_S = 10
# How long a device's last call may hold up its closing.
LAST_CALL_S = 1
LAST_ACT_S = 2
# A service waits half a second longer than a call may take.
TIMER_LAG_S = 0.3


@dataclass
class _Place:
    """Where one device of the host is, between the connections that have it."""

    taken: threading.Lock = field(default_factory=threading.Lock)
    opening: Job | None = None
    """It outlasts a connection that could not wait for it."""
    was_opened: bool = False


def key_of(request: Message) -> str:
    """A camera and a stage may have one name."""
    return f"{request['kind']} {request['device']}"


class Host:
    def __init__(self, orders: Message, report_file: TextIO) -> None:
        self.watchdog = Watchdog(orders["memoryMb"], report_file, self._end_for, TIMER_LAG_S)
        self.watchdog.expect(STARTING_CALL_S)
        self.main_lane = Lane(self.watchdog)
        self.last_words: str | None = None
        """Set while the process is ending. Nothing that is asked from then on may undo a safe state."""
        self._orders = orders
        self._report_file = report_file
        self._is_group: bool = orders["isGroup"]
        self._class: DriverClass | None = None
        self._group: Group | None = None
        self._places: dict[str, _Place] = {}
        self._lanes: dict[str, Lane] = {}
        self._sessions: set[Session] = set()
        self._ending = threading.Lock()

    def open(self, wire: Wire, request: Message) -> Session:
        """Each session that this returns has to be closed."""
        due_s = time.monotonic() + request["waitS"]
        key = key_of(request)
        place = self._places.setdefault(key, _Place())
        if not place.taken.acquire(timeout=request["waitS"]):
            raise Failure("not_ready", "The device is still in a call from before, or another lab has it open.")
        try:
            device = self._await_device(place, request, due_s)
            lane = self._lane_of(device, key)
            setup = Setup(request["name"], wire, lane, self.watchdog, request["timeoutS"])
            try:
                session: Session = KINDS[request["kind"]][1](device, setup)
            except BaseException:
                lane.submit(
                    Job(f"close of {key}", partial(report, "close", device.close), CLOSE_TIMEOUT_S)
                ).ended.wait()
                raise
        except BaseException:
            place.taken.release()
            raise
        self._sessions.add(session)
        if not self._is_group:
            self.watchdog.expect(session.timeout_s)
        return session

    def close(self, session: Session, key: str, *, must_make_safe: bool) -> None:
        def work() -> None:
            if must_make_safe:
                session.make_safe()
            report(f'Closing "{session.name}"', session.device.close)

        session.end()
        job = session.submit("close", work, CLOSE_TIMEOUT_S, is_urgent=True)
        # Only a new process can make the device safe, and keep the call from doing something later.
        if not job.ended.wait(LAST_CALL_S) and not self._is_group:
            stuck = session.lane.running
            if stuck and job.state == "waiting":
                where = stack_of(session.lane.thread_id)
                self.fail(EXIT_FAULT, f"was ended, since {stuck.what} kept the device from being closed.\n{where}")
        job.ended.wait()
        self._sessions.discard(session)
        self._places[key].taken.release()
        self.renew_if_edited()

    def renew_if_edited(self) -> None:
        """A user who mends a driver that fails need not start the lab again."""
        if self._class and self._class.has_changed and not self._is_group:
            self.fail(EXIT_CANNOT_OPEN, "The driver's file has changed, and is loaded again.")

    def fail(self, exit_code: int, words: str) -> NoReturn:
        """Makes safe what still answers, and ends the process. Its keeper passes the words on."""
        self._ending.acquire()
        self.last_words = words if exit_code == EXIT_CANNOT_OPEN else f"The driver's Python process {words}"
        self._report_file.truncate(0)
        self._report_file.write(OWN_WORDS + words.rstrip())
        self._report_file.flush()
        jobs = []
        # A camera goes last, since it may have to wait for its read.
        for session in sorted(self._sessions.copy(), key=lambda each: isinstance(each, CameraSession)):
            session.end()
            jobs.append(session.submit("making safe", session.make_safe, is_urgent=True))
        due_s = time.monotonic() + LAST_ACT_S
        for job in jobs:
            # One that has not begun by now is behind the call that is stuck.
            if not job.ended.wait(MOMENT_S) and (job.state == "running" or self._is_group):
                job.ended.wait(max(0, due_s - time.monotonic()))
        _exit(exit_code)

    def finish(self) -> NoReturn:
        """Ends the process in good order, once no connection is left."""
        self.main_lane.submit(Job("close", self._close_all, CLOSE_TIMEOUT_S)).ended.wait(CLOSE_TIMEOUT_S)
        _exit(0)

    def _end_for(self, fault: Fault) -> NoReturn:
        if isinstance(fault, Hang):
            calls = [fault.call]
            headline = f"hung: {fault.call.what} did not return within {fault.call.timeout_s:g} s. {fault.call.remedy}"
        else:
            calls = fault.calls
            headline = f"took more than {fault.memory_mb:g} MiB of memory. If that is no leak, raise memory_mb."
        stacks = [stack_of(call.thread_id) for call in calls]
        self.fail(EXIT_FAULT, "\n".join([headline.rstrip(), *stacks]))

    def _close_all(self) -> None:
        for place in self._places.values():
            if place.opening and place.opening.value:
                report("close", place.opening.value.close)
        if self._group:
            report("close", self._group.close)
        # Makers' packages let go of their hardware in these. A usual exit would also wait for their threads.
        atexit._run_exitfuncs()

    def _await_device(self, place: _Place, request: Message, due_s: float) -> Device:
        if not place.opening:
            place.opening = Job(f'opening "{request["name"]}"', partial(self._make_device, place, request), 0, place)
            self.main_lane.submit(place.opening)
        job = place.opening
        if not job.ended.wait(max(0, due_s - time.monotonic())):
            raise Failure("not_ready", "It is still being opened.")
        place.opening = None
        if job.error:
            self.renew_if_edited()
        device: Device = job.result()
        return device

    def _make_device(self, place: _Place, request: Message) -> Device:
        base = KINDS[request["kind"]][0]
        args = self._orders["args"]
        reopened = place.was_opened or self._orders["reopened"]
        driver_class = self._load(Group if self._is_group else base)
        device: Device
        if self._group:
            make = partial(self._group.open, request["device"], **request["args"])
            device = self.watchdog.run("open", Device.open_timeout_s, make)
            if not isinstance(device, base):
                raise DeviceError(f"open of {driver_class.name} must return a {base.__name__}, not {device!r}.")
            device.reopened = reopened
        else:
            make = partial(driver_class.make, args, reopened)
            device = self.watchdog.run("__init__", driver_class.type.open_timeout_s, make)
        place.was_opened = True
        return device

    def _load(self, base: type) -> DriverClass:
        """What fails here can leave anything behind, so the next attempt gets a new process."""
        if self._class:
            return self._class
        orders = self._orders
        try:
            load = partial(DriverClass, orders["class"], orders.get("folder"))
            driver_class = self.watchdog.run(f"importing {orders['class']}", IMPORT_TIMEOUT_S, load)
            driver_class.check_base(base)
            if self._is_group:
                make = partial(driver_class.make, orders["args"], orders["reopened"])
                group: Group = self.watchdog.run("__init__", driver_class.type.open_timeout_s, make)
                self.watchdog.expect(GROUP_CALL_S, group.hang_timeout_s)
                self._group = group
        except BaseException as error:
            self.fail(EXIT_CANNOT_OPEN, error_of(error)["message"])
        self._class = driver_class
        return driver_class

    def _lane_of(self, device: Device, key: str) -> Lane:
        """A lone device stays on the main thread, which some makers' libraries insist on."""
        if not self._is_group:
            return self.main_lane
        new_lane = Lane(self.watchdog)
        lane = self._lanes.setdefault(f"device {key}" if device.lane is None else f"lane {device.lane}", new_lane)
        if lane is new_lane:
            in_thread(lane.serve)
        return lane


def _exit(code: int) -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError, ValueError):
            stream.flush()
    os._exit(code)
