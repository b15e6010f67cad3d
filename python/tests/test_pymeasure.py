"""The pymeasure driver, on PyMeasure's fake and on its real classes over pyvisa-sim."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import CLI, wait_until
from labrig.driver import DeviceError, Limits, Refused
from labrig.wrappers.pymeasure import PymeasureInstrument

pymeasure = pytest.importorskip("pymeasure.instruments")
pytest.importorskip("pyvisa_sim")

from pymeasure.adapters import ProtocolAdapter, VISAAdapter
from pymeasure.instruments.validators import strict_discrete_set

SIMULATION = Path(__file__).parent / "stand_ins/pymeasure_instruments.yaml"
SOURCE = "TCPIP::127.0.0.1::source::INSTR"
SUPPLY = "TCPIP::127.0.0.1::supply::INSTR"


@pytest.fixture
def sent(monkeypatch):
    """Every command that goes to a VISA instrument."""
    commands = []
    write = VISAAdapter._write
    monkeypatch.setattr(VISAAdapter, "_write", lambda self, command: commands.append(command) or write(self, command))
    return commands


@pytest.fixture
def simulated(tmp_path):
    # pyvisa-sim keeps one set of instruments for each file.
    library = f"{shutil.copy(SIMULATION, tmp_path)}@sim"

    def open_one(name="keithley.Keithley2400", address=SOURCE, **keys):
        args = {"visa_library": library, "timeout": 200, "read_termination": "\n"}
        return PymeasureInstrument(name, address, args, **keys)

    return open_one


def test_properties_become_values_with_types_limits_and_choices(simulated):
    values = simulated().values
    voltage = values["source_voltage"]
    assert (voltage.type, voltage.unit, voltage.min, voltage.max) == (float, "V", -210, 210)
    assert (values["source_enabled"].type, values["trigger_count"].type) == (bool, int)
    assert values["source_mode"].choices == ["current", "voltage"]
    values["source_mode"].set("current")
    assert values["source_mode"].get() == "current"


def test_no_measurement_is_offered_or_made_unless_it_is_named(simulated, sent):
    source = simulated(only=["source_voltage", "source_enabled"])
    assert {path: value.get() for path, value in source.values.items()} == {
        "source_enabled": False,
        "source_voltage": 0,
        "id": "KEITHLEY,MODEL 2400,1,C30",
    }
    source.close()
    # The first is the class's own, as it opens.
    assert sent[1:] == ["OUTPUT?", ":SOURCE:VOLTAGE?", "*IDN?"]

    everything = simulated().values
    assert not {"current", "voltage", "next_error", "buffer_data"} & everything.keys()
    assert [path for path, value in everything.items() if value.poll_s] == ["id"]
    assert not [command for command in sent if "MEAS" in command or "READ" in command]


def test_the_config_polls_narrows_and_orders(simulated):
    named = {"source_voltage": {"safe": 0, "min": -500, "max": 5}, "source_enabled": {"safe": False}, "current": {}}
    values = simulated(only=[], values=named).values
    assert list(values) == [*named, "id"]
    assert (values["source_voltage"].min, values["source_voltage"].max) == (-210, 5)
    assert (values["current"].poll_s, values["current"].set, values["current"].get()) == (1, None, 0.0025)


def test_each_channel_is_a_branch_with_its_own_limits(simulated, sent):
    values = simulated("keysight.KeysightE36312A", SUPPLY).values
    assert values["ch_1/voltage_setpoint"].limits() == Limits(0, 6)
    assert values["ch_2/voltage_setpoint"].limits() == Limits(0, 25)
    values["ch_2/voltage_setpoint"].set(12.5)
    assert values["ch_2/voltage_setpoint"].get() == 12.5
    assert sent == ["VOLT 12.5, (@2)", "VOLT? (@2)"]


def test_a_late_answer_does_not_pass_for_the_next(simulated):
    source = simulated(only=["source_voltage", "source_delay"])
    with pytest.raises(DeviceError, match="did not answer") as raised:
        source.values["source_delay"].get()
    assert raised.value.code == "timeout"
    source._link._adapter.write(":MEASURE:CURRENT?")
    assert source.values["source_voltage"].get() == 0


def test_a_method_can_be_a_button(simulated, sent):
    simulated(only=[], values={"clear": {"type": "button"}}).values["clear"].press()
    assert sent[-1] == "*CLS"


class Checked(pymeasure.SCPIMixin, pymeasure.Instrument):
    def __init__(self, exchanges):
        super().__init__(ProtocolAdapter(exchanges), "Checked")

    level = pymeasure.Instrument.control("LEV?", "LEV %g", "Control the level.", check_set_errors=True)
    title = pymeasure.Instrument.control("TITL?", "TITL %s", "Control the title.")
    shape = pymeasure.Instrument.control(
        "SHAP?", "SHAP %s", "Control the shape.", validator=strict_discrete_set, values=["SINusoid", "SQUare"]
    )


def checked(*exchanges):
    return PymeasureInstrument(f"{__name__}:Checked", args={"exchanges": list(exchanges)}).values


def test_an_error_that_pymeasure_only_logs_fails_the_set():
    level = checked(("LEV 9", None), ("SYST:ERR?", '-222,"Too much"'), ("SYST:ERR?", '0,"No error"'))["level"]
    with pytest.raises(Refused, match="Too much"):
        level.set(9)


def test_a_short_form_is_its_choice_and_text_cannot_hold_a_command():
    values = checked(("SHAP?", "SQU"))
    assert values["shape"].get() == "SQUare"
    with pytest.raises(Refused, match="another command"):
        values["title"].set("a;*RST")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"name": "keithley.Keithley2401"}, "no class Keithley2401. The nearest are: Keithley24"),
        ({"address": None}, "missing a required argument: 'adapter'"),
        ({"values": {"source_enable": {"safe": False}}}, "lacks. The nearest are: source_enabled"),
        ({"only": ["current"]}, "only names current, which is no setting"),
    ],
)
def test_a_mistake_in_the_config_is_named(simulated, keys, words):
    with pytest.raises(DeviceError, match=words):
        simulated(**keys)


LAB = f"""
[instruments.source]
driver = "pymeasure"
class = "keithley.Keithley2400"
address = "{SOURCE}"
args = {{ visa_library = '{SIMULATION}@sim', read_termination = "\\n" }}
only = ["source_mode"]
values.source_enabled = {{ safe = false }}
values.source_voltage = {{ safe = 0, max = 5 }}
values.current = {{ poll_s = 0 }}

[instruments.fake]
driver = "pymeasure"
class = "fakes.SwissArmyFake"
args = {{ wait = 0 }}
only = ["output_voltage", "frame_format"]
values.voltage = {{ unit = "V" }}
"""


def test_a_lab_sets_reads_limits_and_stops_them(start_lab):
    lab = start_lab(LAB)

    def run(name, *words):
        return lab.cli("instrument", *words, "--instrument", name, "--json")

    def values_of(name):
        return {entry["path"]: entry["readback"] for entry in json.loads(run(name, "get").stdout)}

    wait_until(lambda: values_of("source")["status/connected"] and values_of("fake")["status/connected"])
    assert run("fake", "set", "output_voltage=2.5", "frame_format=mono_16").returncode == 0
    assert values_of("fake").items() >= {"output_voltage": 2.5, "frame_format": "mono_16", "voltage": 10}.items()

    assert run("source", "set", "source_voltage=1.5", "source_enabled=true").returncode == 0
    assert run("source", "set", "source_voltage=6").returncode != 0
    assert values_of("source").items() >= {"source_voltage": 1.5, "source_enabled": True, "current": 0.0025}.items()
    assert lab.cli("stop").returncode == 0
    assert values_of("source").items() >= {"source_voltage": 0, "source_enabled": False}.items()
    lab.stop()

    test = [*CLI, "driver", "test", "source", "--config", lab.folder / "lab.toml", "--set", "source_voltage=1"]
    result = subprocess.run(test, env={**os.environ, **lab.env}, capture_output=True, text=True, check=False)
    assert (result.returncode, result.stdout.count("ok ")) == (0, 5), result.stdout + result.stderr
