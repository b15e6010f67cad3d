"""Calls of an instrument's object, with their failures in labrig's terms."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from labrig.driver import DeviceError, Disconnected, Refused

from ..classes import explain, import_package

LATE_ANSWER_TIMEOUT_MS = 100


class NoAnswer(DeviceError):
    """The instrument has not answered in time."""

    code = "timeout"


class _Complaints(logging.Handler):
    """PyMeasure only logs the errors that an instrument reports after a command."""

    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage())


class Link:
    """One instrument's connection."""

    def __init__(self, instrument: Any) -> None:
        self._adapter = getattr(instrument, "adapter", None)
        self._visa = import_package("pyvisa")
        self._may_answer_late = False

    @contextmanager
    def to(self, what: str) -> Iterator[None]:
        """`what` is such as "set voltage"."""
        complaints = _Complaints()
        logger = logging.getLogger("pymeasure")
        logger.addHandler(complaints)
        try:
            self._drop_late_answer()
            yield
        except self._visa.VisaIOError as error:
            if error.error_code != self._visa.constants.StatusCode.error_timeout:
                raise Disconnected(f"Could not {what}: {explain(error)}.") from None
            self._may_answer_late = True
            raise NoAnswer(f"Could not {what}: the instrument did not answer. Check its cable and address.") from None
        except OSError as error:
            raise Disconnected(f"Could not {what}: {explain(error)}.") from None
        except (ValueError, LookupError, NotImplementedError) as error:
            raise Refused(f"Could not {what}: {explain(error)}.") from None
        finally:
            logger.removeHandler(complaints)
        if complaints.messages:
            raise Refused(f"Could not {what}: {complaints.messages[-1]}")

    def close(self) -> None:
        """The class's `shutdown` is not called, since a reconnection must change nothing."""
        if self._adapter is not None:
            self._adapter.close()

    def _drop_late_answer(self) -> None:
        """It would pass for the answer to the next question."""
        connection = getattr(self._adapter, "connection", None)
        if not self._may_answer_late or not isinstance(connection, self._visa.resources.MessageBasedResource):
            return
        self._may_answer_late = False
        # VISA's own flush leaves what waits in the instrument or in a socket.
        usual_timeout_ms = connection.timeout
        connection.timeout = LATE_ANSWER_TIMEOUT_MS
        try:
            with suppress(self._visa.VisaIOError):
                connection.read_raw()
        finally:
            connection.timeout = usual_timeout_ms
