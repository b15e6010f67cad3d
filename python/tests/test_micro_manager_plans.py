"""Plans of version 2 on Micro-Manager's demo, whose x and y are one stage and z another."""

import csv
import json

import labrig
import pytest
from conftest import ROOT
from micro_manager_rig import DEMO, table_for

useq = pytest.importorskip("useq")


@pytest.fixture(scope="module")
def lab(start_lab):
    return start_lab(table_for(DEMO))


def rows_of(lab, plan):
    done = lab.cli("scan", "run", str(plan), "--out", plan.stem)
    assert done.returncode == 0, done.stderr
    with open(lab.data / f"{plan.stem}.csv", encoding="utf-8") as table:
        return list(csv.DictReader(table))


def test_a_saved_sequence_is_taken_at_its_own_points(lab, tmp_path):
    sequence = useq.MDASequence(
        stage_positions=[(150, -300, 4)],
        grid_plan={"rows": 2, "columns": 1, "fov_width": 60, "fov_height": 60},
        channels=[{"config": "DAPI", "exposure": 2}, {"config": "FITC", "exposure": 3, "z_offset": 0.5}],
        z_plan={"range": 1, "step": 1},
    )
    path = tmp_path / "sequence.yaml"
    path.write_text(sequence.yaml(), encoding="utf-8")
    for row, event in zip(rows_of(lab, path), sequence, strict=True):
        place = [float(row[column]) for column in ("XY.x", "XY.y", "Z.z")]
        assert place == pytest.approx([event.x_pos, event.y_pos, event.z_pos], abs=0.02)
        assert row["scope.Channel"] == event.channel.config
        assert float(row["Camera.exposure_s"]) == pytest.approx(event.exposure / 1000)


def test_a_position_list_is_taken_with_the_hardware_autofocus(lab, tmp_path):
    positions = ROOT / "services/scan/plan/version2/samples/version-1.4.pos"
    plan = tmp_path / "listed.toml"
    plan.write_text(
        f'version = 2\npositions_file = {json.dumps(str(positions))}\n[autofocus]\npress = "Autofocus.full_focus"\n',
        encoding="utf-8",
    )
    rows = rows_of(lab, plan)
    assert [row["position.name"] for row in rows] == ["1-Pos_000_000", "1-Pos_001_000"]
    assert [float(row["XY.x"]) for row in rows] == pytest.approx([-120.5, -20.5], abs=0.02)
    assert [(float(row["Z.z"]), row["Z.z.focused"]) for row in rows] == [(7.25, "1"), (7.5, "1")]


def plan_with(path, **channels):
    tables = [f'[[channels]]\nname = "{name}"\nset = {{ {settings} }}\n' for name, settings in channels.items()]
    path.write_text("version = 2\n" + "".join(tables), encoding="utf-8")
    return path


def test_a_channel_sets_a_cameras_property_and_leaves_nothing_stored(lab, tmp_path):
    plan = plan_with(tmp_path / "gains.toml", high='"Camera.Gain" = 4, "Camera.ScanMode" = 2', usual="")
    rows = rows_of(lab, plan)
    assert [(row["Camera.Gain"], row["Camera.ScanMode"]) for row in rows] == [("4", "'2"), ("0", "'1")]
    with labrig.connect(lab.address, progress=False) as client:
        assert [entry.path for entry in client.camera().values() if entry.path.startswith("features/")] == []


def test_a_channel_that_overrides_a_wheel_of_its_preset_fails_with_the_cause(lab, tmp_path):
    assert lab.cli("instrument", "--instrument", "scope", "set", "Channel=DAPI").returncode == 0
    plan = plan_with(tmp_path / "both.toml", odd='"scope.Channel" = "FITC", "Emission.Label" = "Chroma-HQ700"')
    done = lab.cli("scan", "run", str(plan), "--out", "both")
    assert done.returncode != 0
    assert "cannot override a part of its own preset" in done.stderr or "may set the same device" in done.stderr


def test_the_dry_run_refuses_a_channel_that_changes_the_size_of_a_pixel(lab):
    def check(name, setting):
        client.scans.check({"version": 2, "channels": [{"name": "one", "set": {name: setting}}]})

    with labrig.connect(lab.address, progress=False) as client:
        for name, same, other in [
            ("scope.Objective", "10X", "40X"),
            ("Objective.Label", "Nikon 10X S Fluor", "Nikon 20X Plan Fluor ELWD"),
            ("Objective.State", 1, 0),
            ("scope.Camera", "HighRes", "LowRes"),
        ]:
            check(name, same)
            with pytest.raises(labrig.LabrigError, match=f"{name} changes the size of a pixel"):
                check(name, other)


def test_stop_all_asks_for_a_check_only_of_what_might_give_light(lab):
    checks = lab.cli("stop").stdout.lower().partition("check these yourself")[2]
    assert [name for name in ("led", "dichroic", "objective", "path", "scope") if name in checks] == ["led"]
