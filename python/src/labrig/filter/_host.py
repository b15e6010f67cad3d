"""The process in which one filter runs. Its arguments: the file, the usual time and memory limits, the time to load."""

from __future__ import annotations

import contextlib
import faulthandler
import os
import signal
import sys
import threading
import traceback
from pathlib import Path
from typing import Any, NoReturn

from .._faults import describe
from .._watchdog import Fault, Hang, Watchdog
from ._classes import Pixels
from ._runner import FilterFault, Frame, Runner
from ._user_file import UserFile
from ._wire import Wire

Answer = tuple[dict[str, Any], list[Pixels]]
MAX_MESSAGE_CHARACTERS = 1000
LAST_WORD = "labrig-last-word:"
TIMER_LAG_S = 1


class Host:
    def __init__(self, path: Path, timeout_s: float, memory_mb: float, loading_s: float) -> None:
        self._file = UserFile(path)
        self._usual_limits = {"timeoutS": timeout_s, "memoryMb": memory_mb}
        self._timeout_s = loading_s
        self._watchdog = Watchdog(memory_mb, sys.stderr, self._end_for, TIMER_LAG_S)
        self._runner: Runner | None = None

    def serve(self, wire: Wire) -> None:
        threading.Thread(target=self._watchdog.watch, name="labrig-watchdog", daemon=True).start()
        with contextlib.suppress(EOFError, BrokenPipeError):
            while True:
                call, parts = wire.receive()
                self._begin_work()
                try:
                    answer, images = self._answer(call, parts)
                # sys.exit() in a filter is a fault like any other.
                except BaseException as error:  # noqa: BLE001
                    answer, images = {"fault": self._explain(error)}, []
                self._watchdog.end()
                wire.send({"id": call["id"], **answer}, images)
        # This work lasts to the end, so that a thread of the filter's cannot keep the process after labrig has gone.
        self._begin_work()
        if self._runner:
            self._runner.close()

    def _begin_work(self) -> None:
        self._watchdog.begin("it", self._timeout_s, "If that is no endless loop, raise timeout_s.")

    def _end_for(self, fault: Fault) -> NoReturn:
        if isinstance(fault, Hang):
            words = f"{fault.call.what} ran for {fault.call.timeout_s:g} s without returning. {fault.call.remedy}"
        else:
            words = f"it took more than {fault.memory_mb:g} MiB of memory. If it needs that much, raise memory_mb."
        frame = sys._current_frames()[threading.main_thread().ident or 0]
        place = self._file.place_in(traceback.extract_stack(frame))
        os.write(2, f"\n{LAST_WORD}{place}: {words}\n".encode(errors="replace"))
        os._exit(1)

    def _answer(self, call: dict[str, Any], parts: list[Pixels]) -> Answer:
        method = call["method"]
        if method == "describe":
            return self._describe(call["code"]), []
        if method == "loadFilter":
            self._load(call["code"], call["filterId"])
        runner = self._runner
        assert runner, "No filter is loaded."
        made: list[tuple[Frame, Pixels]] = []
        if method == "push":
            made = self._push(runner, call, parts[0])
        elif method == "result":
            made = _image_of(runner)
        else:
            runner.set(call["values"])
        images = [
            {"index": frame.index, "timestampS": frame.timestamp_s, "shape": pixels.shape, "dtype": pixels.dtype.str}
            for frame, pixels in made
        ]
        outcome = {"images": images, "indicators": runner.indicators, "points": runner.points}
        runner.points = []
        return {"outcome": outcome}, [pixels for _, pixels in made]

    def _describe(self, code: str) -> dict[str, Any]:
        outlines = []
        for start in self._file.load(code).values():
            runner = start()
            outlines.append(runner.outline)
            runner.close()
        return {"result": {"outlines": outlines, "inputs": self._file.imported_files()}}

    def _load(self, code: str, filter_id: str) -> None:
        self._runner = self._file.load(code)[filter_id]()
        limits = {**self._usual_limits, **self._runner.outline["limits"]}
        self._timeout_s = limits["timeoutS"]
        self._watchdog.memory_mb = limits["memoryMb"]
        self._begin_work()

    def _push(self, runner: Runner, call: dict[str, Any], data: Pixels) -> list[tuple[Frame, Pixels]]:
        frames = data.view(call["dtype"]).reshape(call["shape"])
        made = []
        for at, pixels in enumerate(frames):
            self._begin_work()
            frame = Frame(pixels, call["firstIndex"] + at, call["timestampS"] + at * call["periodS"], call["origin"])
            if runner.push(frame) and call["emitEach"]:
                # The filter may write its next image into the same array.
                made += [(source, image.copy() if len(frames) > 1 else image) for source, image in _image_of(runner)]
        return made

    def _explain(self, error: BaseException) -> dict[str, Any]:
        stack = traceback.extract_tb(error.__traceback__)
        place = self._file.place_in(stack)
        cause = describe(error).partition("\n")[0]
        # A helper that failed as it was imported is not among the modules, and yet saving it has to count.
        inputs = self._file.imported_files() + [each.filename for each in stack if self._file.is_users(each.filename)]
        if isinstance(error, FilterFault):
            cause = str(error)
        elif isinstance(error, SyntaxError) and error.filename and self._file.is_users(error.filename):
            place = f"{error.filename}, line {error.lineno}"
            inputs.append(error.filename)
        else:
            print(describe(self._file.from_users_code(error)), file=sys.stderr)
        return {
            "message": f"{place}: {cause[:MAX_MESSAGE_CHARACTERS]}",
            "missingModule": error.name if isinstance(error, ModuleNotFoundError) else None,
            "inputs": inputs,
        }


def _image_of(runner: Runner) -> list[tuple[Frame, Pixels]]:
    image = runner.result()
    return [] if image is None or runner.newest is None else [(runner.newest, image)]


def main() -> None:
    wire = Wire()
    # A crash in native code then prints the Python line that called it.
    faulthandler.enable()
    # Ctrl-C is for the parent, which may share its terminal with this process.
    for name in ("SIGINT", "SIGBREAK", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    path, *limits = sys.argv[1:]
    del sys.argv[1:]
    Host(Path(path), *map(float, limits)).serve(wire)


if __name__ == "__main__":
    main()
