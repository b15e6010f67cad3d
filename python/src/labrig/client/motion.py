"""A stage's motions, which are made once and can always be stopped."""

import threading
import time
from collections.abc import Callable

from labrig.client import contract
from labrig.client.connection import ConnectionLost, after_effect, is_outage
from labrig.client.tasks import Task, stopping_on_interrupt
from labrig.errors import LabrigError

RETRY_S = 0.2
# A move that never arrived begins at its repeat, which must not be long after it was asked for.
REPEAT_FOR_S = 15
STOP_FOR_S = 10
KEEP_JOGGING_S = 0.2

Stop = Callable[[], contract.StageStatus]


class Motion(Task[contract.StageStatus]):
    """A call that sets axes in motion. With a `move_id`, it is repeated if the link to the gateway breaks."""

    def __init__(self, send: Callable[[], contract.StageStatus], stop: Stop, move_id: str | None = None) -> None:
        super().__init__(self._send_until_answered)
        self._send = send
        self._stop = stop
        self._move_id = move_id
        self._halted = threading.Event()
        self._is_stop_excused = False

    def result(self) -> contract.StageStatus:
        with stopping_on_interrupt("The stage", self.halt):
            return super().result()

    def halt(self, is_excused: bool = False) -> None:
        """Stops the axes. A stop overtakes a move on its way to the stage, so it is repeated until the move has ended."""
        self._is_stop_excused = is_excused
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
                raise LabrigError("timeout", "The stage is at rest, but has not answered the move. Check it.")
            self.wait(RETRY_S)

    def _send_until_answered(self) -> contract.StageStatus:
        try:
            return self._send()
        except ConnectionLost:
            if self._move_id is None:
                raise
        except LabrigError as error:
            if error.code == "stopped" and self._is_stop_excused:
                return self._stop()
            raise
        return self._repeat()

    def _repeat(self) -> contract.StageStatus:
        deadline_s = time.monotonic() + REPEAT_FOR_S
        while not self._halted.wait(RETRY_S) and time.monotonic() < deadline_s:
            try:
                return self._send()
            except LabrigError as error:
                if not isinstance(error, ConnectionLost) and error.code != "unavailable":
                    raise
        raise LabrigError(
            "timeout",
            "The lab went out of reach during the move, which may or may not have been made. "
            f"Repeat it with move_id={self._move_id!r}, and it is not made twice.",
        )


class Jog:
    """An axis that runs until the end of a `with` block, `stop()` or a limit, or a second after this program ends."""

    def __init__(self, calls: contract.StageService, axis: str, direction: str) -> None:
        self._calls = calls
        self._axis = axis
        self._id = calls.jog(axis=axis, direction=direction).jog_id
        self._stopped = threading.Event()
        self._keeping = Task(self._keep).start()

    def wait(self) -> contract.StageStatus:
        """Waits until a stop or a limit has brought the axis to rest. Fails if anything else ended the jog."""
        with stopping_on_interrupt("The jog", self.stop):
            return self._keeping.result()

    def stop(self) -> contract.StageStatus:
        if self._keeping.done:
            return self._keeping.result()
        self._stopped.set()
        return self._calls.stop(axes=[self._axis]).status

    def __enter__(self) -> "Jog":  # noqa: PYI034 - Python 3.10 has no Self.
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _keep(self) -> contract.StageStatus:
        try:
            while not self._stopped.is_set():
                reply = self._calls.keep_jogging(jog_id=self._id)
                if reply.error:
                    raise LabrigError("stopped", reply.error)
                if not reply.jogging:
                    break
                self._stopped.wait(KEEP_JOGGING_S)
            return self._calls.wait(axes=[self._axis]).status
        except LabrigError as error:
            raise after_effect(error, f"Axis {self._axis} has been jogged.") from None
