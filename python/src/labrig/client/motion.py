"""A stage's motions, which are made once and can always be stopped."""

import contextlib
import threading
import time
from collections.abc import Callable

from labrig.client import contract
from labrig.client.connection import ConnectionLost, after_effect
from labrig.client.display import BAR_DELAY_S, ProgressBar
from labrig.client.operation import RETRY_S, Operation
from labrig.client.tasks import Task, stopping_on_interrupt
from labrig.errors import LabrigError

# A move that never arrived begins at its repeat, which must not be long after it was asked for.
REPEAT_FOR_S = 15
KEEP_JOGGING_S = 0.2
PROGRESS_EVERY_S = 0.2


class Motion(Operation[contract.StageStatus]):
    """A call that ends when axes come to rest. With a `move_id`, it is repeated if the link to the gateway breaks.

    Halting it stops `axes`, by default all.
    """

    def __init__(
        self,
        calls: contract.StageService,
        send: Callable[[], contract.StageStatus],
        move_id: str | None = None,
        axes: tuple[str, ...] = (),
    ) -> None:
        super().__init__("The move", self._send_until_answered, lambda: calls.stop(axes=axes))
        self._calls = calls
        self._send = send
        self._move_id = move_id
        self._is_paused = False

    def pause(self) -> None:
        """Halts without failing, for a caller that will make the move again."""
        self._is_paused = True
        self.halt()

    def _send_until_answered(self) -> contract.StageStatus:
        try:
            return self._send()
        except ConnectionLost:
            if self._move_id is None:
                raise
        except LabrigError as error:
            if error.code == "stopped" and self._is_paused:
                return self._calls.get_stage().status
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

    def _show_progress(self) -> None:
        """The bar begins with the way that is left at its first look."""
        if self.wait(BAR_DELAY_S):
            return
        longest = 0.0
        with ProgressBar(True, "Moving", "%") as bar:
            while not self.wait(PROGRESS_EVERY_S):
                # The motion's own call reports any failure.
                with contextlib.suppress(LabrigError):
                    axes = [axis for axis in self._calls.get_stage().status.axes if axis.moving]
                    left = sum(_distance_left(axis) for axis in axes)
                    longest = max(longest, left)
                    note = ", ".join(f"{axis.name} {axis.position} {axis.unit}" for axis in axes)
                    bar.show(round(100 * (1 - left / longest)) if longest else 0, 100, note)
            if self.success:
                bar.show(100, 100)


def _distance_left(axis: contract.AxisStatus) -> float:
    return 0 if axis.target is None or axis.position is None else abs(axis.target - axis.position)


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
