"""The failures that a driver foresees. Users see only their message, and any other exception with its traceback."""


class DeviceError(Exception):
    """The device has failed to do something. Give the cause and the remedy."""

    code = "device_error"


class Refused(DeviceError):
    """The device does not take this value or request, and is as it was."""

    code = "invalid_argument"


class Unsupported(Refused):
    """The device cannot do this at all. A stage's `stop` may raise it."""


class Disconnected(DeviceError):
    """The device is absent or has gone. labrig closes it, and keeps trying to open it."""

    code = "unavailable"
