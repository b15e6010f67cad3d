"""Prints sequences as useq-schema saves them, each with the points that it says they have."""

import itertools
import json

import useq

FIELD = {"fov_width": 100.0, "fov_height": 80.0}
MODES = ["row_wise", "column_wise", "row_wise_snake", "column_wise_snake", "spiral"]
POSITIONS = [{"x": 10.5, "y": -20, "z": 3, "name": "left"}, {"x": 900, "y": 400, "z": -1.25}]
CHANNELS = [{"config": "DAPI", "exposure": 12.5}, {"config": "GFP", "exposure": 30, "z_offset": 0.3}]
SMALL_GRID = {"rows": 2, "columns": 2, "overlap": 10, **FIELD}

GRIDS = [
    *(
        {"rows": rows, "columns": columns, "mode": mode, "overlap": (10, 25), **FIELD}
        for mode in MODES
        for rows, columns in [(3, 4), (4, 1), (2, 5)]
    ),
    {"rows": 2, "columns": 3, "relative_to": "top_left", **FIELD},
    {"width": 250, "height": 81, "overlap": 5, **FIELD},
]
Z_PLANS = [
    {"range": 4, "step": 1.5},
    {"range": 0.6, "step": 0.1, "go_up": False},
    {"top": 2, "bottom": -1, "step": 0.7},
    {"above": 1, "below": 2, "step": 0.5},
    {"relative": [1, -1, 0]},
    {"absolute": [5, 7], "go_up": False},
]
TIME_PLANS = [
    {"interval": 0.1, "loops": 3},
    {"duration": 9, "loops": 4},
    {"interval": 0.1, "duration": 0.3},
    [{"interval": 2, "loops": 2}, {"interval": 2, "duration": 4}],
]
PLATES = [
    *({"plate": wells, "selected_wells": ([0, 1, 1], [0, 2, 1])} for wells in [6, 12, 24, 48, 96, 384, 1536]),
    {"plate": 96, "selected_wells": (slice(1, 3), slice(2)), "rotation": 3.5, "well_points_plan": SMALL_GRID},
    {"plate": {"rows": 2, "columns": 2, "well_spacing": (3, 5), "well_size": 2}, "selected_wells": ([1], [1])},
]
EVERYTHING = {
    "stage_positions": POSITIONS,
    "channels": CHANNELS,
    "grid_plan": {"rows": 1, "columns": 2, **FIELD},
    "z_plan": {"range": 1, "step": 1},
    "time_plan": {"interval": 1, "loops": 2},
}
SEQUENCES = [
    *({"stage_positions": POSITIONS, "grid_plan": grid} for grid in GRIDS),
    {"grid_plan": {"top": 100, "bottom": -90, "left": 300, "right": 5, "overlap": 10, **FIELD}},
    *({"stage_positions": POSITIONS, "channels": CHANNELS, "z_plan": plan} for plan in Z_PLANS),
    *({"channels": ["Cy5"], "time_plan": plan} for plan in TIME_PLANS),
    *({"stage_positions": useq.WellPlatePlan(a1_center_xy=(500, -200), **plate)} for plate in PLATES),
    *({**EVERYTHING, "axis_order": order} for order in list(itertools.permutations("tpgcz"))[::7]),
    {"stage_positions": POSITIONS, "channels": CHANNELS},
    {
        "stage_positions": [{**each, "sequence": {"grid_plan": SMALL_GRID}} for each in POSITIONS],
        "channels": CHANNELS,
        "z_plan": {"range": 1, "step": 1},
    },
    {"stage_positions": [POSITIONS[0], {**POSITIONS[1], "sequence": {"grid_plan": SMALL_GRID}}]},
]


def describe(keys):
    sequence = useq.MDASequence(**keys)
    points = [
        {
            "x": event.x_pos,
            "y": event.y_pos,
            "z": event.z_pos,
            "channel": event.channel and event.channel.config,
            "exposureMs": event.exposure,
            "timeS": event.min_start_time,
        }
        for event in sequence
    ]
    return {"texts": [sequence.yaml(), sequence.model_dump_json()], "points": points}


print(json.dumps([describe(keys) for keys in SEQUENCES]))
