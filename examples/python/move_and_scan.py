"""Moves the stage, runs a scan, and reads its table with pandas. usage: move_and_scan.py [HOST:PORT]"""

import sys

import labrig

PLAN = {
    "camera": "sim",
    "axes": [{"stage": "sim", "axis": "x", "from": 0, "to": 400, "points": 5}],
    "regions": [{"name": "corner", "x0": 0, "x1": 32, "y0": 0, "y1": 32}],
}

try:
    with labrig.connect(*sys.argv[1:2]) as lab:
        stage = lab.stage("sim")
        stage.move(y=200)
        print(f"y is at {stage.y.position:g}")
        scan = lab.scans.run(PLAN)
        table = lab.scans.table(scan.name)
        for x, mean in zip(table["sim.x"], table["corner.mean"]):
            print(f"x {x:g}: mean {mean:.1f}")
except labrig.LabrigError as error:
    sys.exit(f"{error.code}: {error}")
