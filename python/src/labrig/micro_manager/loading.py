"""Loads a user's configuration file into a core, through a copy that has the same line numbers."""

from __future__ import annotations

import codecs
import os
import re
import tempfile
from pathlib import Path

import pymmcore

from labrig.driver import Disconnected

STARTUP = ("System", "Startup")
HELD_BACK = "Startup-held-back"
"""The core applies the preset that is called Startup, so a reload gives it this name for a moment."""


def read_lines(file: str) -> list[str]:
    """The core reads UTF-16 as an empty file, and gives Windows-1252 labels that cannot be sent back to it."""
    data = Path(file).read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16")
    elif b"\0" in data[:2]:
        text = data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", errors="replace")
    return re.split(r"\r*\n|\r", text)


def hold_back_settings(lines: list[str]) -> tuple[list[str], list[list[str]]]:
    """Returns lines that set nothing on an initialised device, and each device, property and value left out."""
    kept: list[str] = []
    held: list[list[str]] = []
    is_initialised = False
    for line in lines:
        fields = line.split(",")
        if fields[:3] == ["Property", "Core", "Initialize"]:
            is_initialised = "".join(fields[3:]).strip() != "0"
        elif fields[:3] == ["ConfigGroup", *STARTUP] and len(fields) >= 5:
            held.append([*fields, ""][3:6])
            line = ",".join(["ConfigGroup", STARTUP[0], HELD_BACK, *fields[3:]])
        elif fields[0] == "Property" and len(fields) >= 3 and is_initialised and fields[1] != "Core":
            held.append([*fields, ""][1:4])
            line = ""
        kept.append(line)
    return kept, held


def explain_failure(file: str, lines: list[str], message: str) -> str:
    """All devices are initialised by one line, so the line to name is that of the device which the message quotes."""
    failed = re.search(r"Line (\d+): [^\n]*\n?", message)
    cause = " ".join((message[failed.end() :] if failed else message).split()).rstrip(".") + "."
    if not failed:
        return f"{file}: {cause}"
    number = int(failed[1])
    if not lines[number - 1].startswith("Property,Core,Initialize"):
        return f"{file}, line {number}: {cause}"
    quoted = re.findall(r'"([^"]*)"', cause)
    for at, line in enumerate(lines):
        command, label, adapter = [*line.split(","), "", ""][:3]
        if command == "Device" and label in quoted:
            what = "the serial port" if adapter == "SerialManager" else "the device"
            return (
                f'{file}, line {at + 1}: {what} "{label}" cannot be opened. {cause} '
                "Check that it is plugged in and switched on, and that Micro-Manager is not running."
            )
    return f"{file}, line {number}: {cause}"


def load_copy(core: pymmcore.CMMCore, lines: list[str]) -> None:
    with tempfile.TemporaryDirectory(prefix="labrig-") as folder:
        copy = Path(folder, "copy.cfg")
        copy.write_text("\n".join([*lines, ""]), encoding="utf-8")
        if folder.isascii():
            return core.loadSystemConfiguration(str(copy))
        # On Windows the core cannot open a path with other letters, such as a user's name may have.
        before = os.getcwd()
        os.chdir(folder)
        try:
            return core.loadSystemConfiguration(copy.name)
        finally:
            os.chdir(before)


def is_harmless(core: pymmcore.CMMCore, label: str, value: str) -> bool:
    """A setting of the core or a camera moves and lights nothing. Nor does one that tells a device which other to use."""
    return label == "Core" or core.getDeviceType(label) == pymmcore.CameraDevice or value in core.getLoadedDevices()


def load(core: pymmcore.CMMCore, file: str, *, is_reload: bool) -> None:
    """A reload leaves out what the file sets on devices that could move or give light."""
    try:
        original = read_lines(file)
    except (OSError, UnicodeError) as error:
        raise Disconnected(f"Cannot read {file}: {error}") from None
    lines, held = hold_back_settings(original) if is_reload else (original, [])
    try:
        load_copy(core, lines)
        if core.isConfigDefined(STARTUP[0], HELD_BACK):
            core.renameConfig(STARTUP[0], HELD_BACK, STARTUP[1])
        for label, name, value in held:
            if is_harmless(core, label, value):
                core.setProperty(label, name, value)
            else:
                print(f'{file} was loaded again, without setting "{name}" of "{label}" to "{value}".')
    except (OSError, RuntimeError, ValueError) as error:
        raise Disconnected(explain_failure(file, original, str(error))) from None
