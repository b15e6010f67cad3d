"""What the hosts of drivers and filters check, without a lab."""

import functools
import subprocess
import sys

import pytest
from conftest import ROOT
from labrig._host.instrument import InstrumentSession
from labrig._host.session import Setup
from labrig._host.stage import StageSession
from labrig.driver import Axis, Button, DeviceError, Instrument, Stage, Value

SETUP = Setup("test", wire=None, lane=None, watchdog=None, timeout_s=1)


def outline_of_stage(**methods):
    stage = type("Mine", (Stage,), {"axes": {"x": Axis("mm", tolerance=0.1)}, **methods})()
    return StageSession(stage, SETUP).outline()


def outline_of_instrument(**values):
    instrument = Instrument()
    instrument.values = values
    return InstrumentSession(instrument, SETUP).outline()


async def never_awaited(*_):
    pass


def test_a_stage_that_could_not_be_stopped_does_not_open():
    with pytest.raises(DeviceError, match=r"stop must take \(axes, immediate\), and it takes \(\)"):
        outline_of_stage(stop=lambda self: None)
    with pytest.raises(DeviceError, match="stop must not be async"):
        outline_of_stage(stop=never_awaited)


def test_a_decorator_may_change_what_a_method_takes():
    def stop(self, port, axes, immediate):
        pass

    with_port = functools.wraps(stop)(lambda self, *rest: stop(self, "COM3", *rest))
    assert list(outline_of_stage(stop=with_port)["axes"]) == ["x"]


@pytest.mark.parametrize(
    ("values", "told"),
    [
        ({}, "needs self.values"),
        ({"power": Value(float, set=lambda: None, safe=0)}, r"set of power must take \(value\)"),
        ({"power": Value(float, set=never_awaited)}, "set of power must not be async"),
        ({"power": Value(float, get=1.0)}, r"Leave out the \(\)"),
        ({"reset": Button(None)}, r"press of reset must be a function"),
    ],
)
def test_an_instrument_with_a_mistake_does_not_open(values, told):
    with pytest.raises(DeviceError, match=told):
        outline_of_instrument(**values)


def test_each_call_gets_its_whole_time_although_the_watching_thread_has_no_turn():
    script = """
import sys, time
from labrig._watchdog import Watchdog
watchdog = Watchdog(1000, sys.stderr, print, timer_lag_s=0.1)
watchdog.expect(1)
for _ in range(15):
    watchdog.run("a call", 1, lambda: time.sleep(0.1))
print("all returned", flush=True)
watchdog.run("a hang", 1, lambda: time.sleep(99))
"""
    command = [sys.executable, "-c", script]
    result = subprocess.run(command, cwd=ROOT / "python/src", capture_output=True, text=True, timeout=60, check=False)
    assert result.stdout == "all returned\n"
    assert result.stderr.startswith("Timeout")
