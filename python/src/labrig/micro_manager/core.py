"""The loaded core, as the devices of one configuration share it."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import pymmcore

from labrig.driver import DeviceError, Refused, Unsupported

if TYPE_CHECKING:
    from .camera import MicroManagerCamera

GLANCE_S = 0.05
"""How long a reading waits for an adapter that is in a long call."""


def readable(text: str) -> str:
    """An adapter's own Windows-1252 text arrives with lone surrogates."""
    data = text.encode("utf-8", errors="surrogateescape")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


@contextlib.contextmanager
def core_errors() -> Iterator[None]:
    """Gives the core's exceptions labrig's codes. It also serves as a decorator."""
    try:
        yield
    except ValueError as error:
        raise Refused(sentence_of(error)) from None
    except (RuntimeError, OSError, MemoryError) as error:
        message = sentence_of(error)
        is_unsupported = "Unsupported device command" in message or "not supported" in message
        raise (Unsupported if is_unsupported else DeviceError)(message) from None


def sentence_of(error: Exception) -> str:
    return " ".join(readable(str(error)).split()).rstrip(".") + "."


class Core:
    """Each adapter has one lock inside the core, and a wait for it cannot be given up.

    So each has a lock here too. Calls that can be long hold it, and a call from another adapter's thread asks for it.
    """

    def __init__(self, mmc: pymmcore.CMMCore) -> None:
        self.mmc = mmc
        self.adapters = {str(label): str(mmc.getDeviceLibrary(label)) for label in mmc.getLoadedDevices()}
        """By label."""
        self.types = {label: mmc.getDeviceType(label) for label in self.adapters}
        self.timeout_s = mmc.getTimeoutMs() / 1000
        self.camera_lock = threading.RLock()
        """The core works with one camera at a time."""
        self.streaming: str | None = None
        """The camera that is filling the core's one buffer."""
        self.cameras: dict[str, MicroManagerCamera] = {}
        """Those that labrig has open, by label."""
        self.offsets_um: dict[str, dict[str, float]] = {}
        """By stage and axis, what is added to the adapter's position. They outlast the reopening of a stage."""
        self._last_writes: dict[tuple[str, str], tuple[str, str]] = {}
        """By `_subject_of`, the property that labrig last set, and its value."""
        self._locks = {adapter: threading.RLock() for adapter in self.adapters.values()}

    def labels_of(self, device_type: int) -> list[str]:
        return [label for label, each in self.types.items() if each == device_type]

    @contextlib.contextmanager
    def holding(self, label: str, is_given_up: Callable[[], bool] = lambda: False) -> Iterator[None]:
        lock = self._locks[self.adapters[label]]
        while not lock.acquire(timeout=GLANCE_S):
            if is_given_up():
                raise DeviceError(f'Nothing was sent to "{label}", since its adapter was in another call.')
        try:
            with core_errors():
                yield
        finally:
            lock.release()

    @contextlib.contextmanager
    def holding_if_free(self, label: str, *, must: bool = False) -> Iterator[bool]:
        lock = self._locks[self.adapters[label]]
        is_free = lock.acquire(timeout=-1 if must else GLANCE_S)
        try:
            with core_errors():
                yield is_free
        finally:
            if is_free:
                lock.release()

    def read(self, label: str, name: str) -> str:
        with self.holding(label):
            return readable(self.mmc.getProperty(label, name))

    @core_errors()
    def recall(self, label: str, name: str) -> str:
        """What was last read or set."""
        return readable(self.mmc.getPropertyFromCache(label, name))

    def glance(self, label: str, name: str) -> str:
        """Reads, unless the adapter is in a long call."""
        with self.holding_if_free(label) as is_free:
            return self.read(label, name) if is_free else self.recall(label, name)

    def write(self, label: str, name: str, value: str, is_given_up: Callable[[], bool] = lambda: False) -> None:
        with self.holding(label, is_given_up):
            if self.mmc.isPropertyReadOnly(label, name):
                raise Refused(f'"{name}" of "{label}" can only be read.')
            self.mmc.setProperty(label, name, value)
            self._last_writes[self._subject_of(label, name)] = (name, value)
            if self.is_position(label, name):
                # Each follows the other, and `recall` must find both up to date.
                self.mmc.getProperty(label, "State")
                if self.mmc.hasProperty(label, "Label"):
                    self.mmc.getProperty(label, "Label")

    def is_position(self, label: str, name: str) -> bool:
        return self.types.get(label) == pymmcore.StateDevice and name in ("State", "Label")

    def later_write(self, label: str, name: str, value: str) -> str | None:
        """What labrig has set in place of this setting since, such as `Label = "Empty"`."""
        last = self._last_writes.get(self._subject_of(label, name))
        if last is None or last == (name, value):
            return None
        return f'{last[0]} = "{last[1]}"'

    def _subject_of(self, label: str, name: str) -> tuple[str, str]:
        """A wheel's State and Label are one position."""
        return (label, "State" if self.is_position(label, name) else name)

    def is_at_rest(self, label: str) -> bool:
        """The core's own wait gives up after its time-out while the device moves on, so labrig asks instead."""
        with self.holding_if_free(label) as is_free:
            return is_free and not self.mmc.deviceBusy(label)

    def cameras_are_told(self) -> bool:
        """A change of objective is over only when frames will have the new pixel size."""
        return all(camera.has_reported_pixel_size() for camera in list(self.cameras.values()))

    def set_shutter(self, label: str, is_open: bool) -> None:
        with self.holding(label):
            self.mmc.setShutterOpen(label, is_open)

    def choose_shutter(self, label: str) -> None:
        """The end of a sequence closes only the shutter that is chosen by then, so a change hands the light over."""
        with core_errors():
            old = self.mmc.getShutterDevice()
            if old == label:
                return
            is_lighting = bool(self.streaming and old and self.mmc.getAutoShutter() and self.mmc.getShutterOpen(old))
            if is_lighting:
                self.set_shutter(old, False)
            self.mmc.setProperty("Core", "Shutter", label)
            if is_lighting and label:
                self.set_shutter(label, True)
