"""Micro-Manager's test adapters, and configurations for them."""

import json
from pathlib import Path

import pytest

FOLDER = Path(pytest.importorskip("mm_test_adapters").device_adapter_path())
DEMO = FOLDER / "MMConfig_demo.cfg"


def table_for(config, more=""):
    return f"[micro_manager.scope]\nconfig = {json.dumps(str(config))}\nfolder = {json.dumps(str(FOLDER))}\n{more}"
