"""examples/basler against Basler's own emulator, where pylon can reach no network."""

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


def has_namespaces():
    probe = ["unshare", "-rn", "ip", "link", "set", "lo", "up"]
    return shutil.which("unshare") and subprocess.run(probe, capture_output=True, check=False).returncode == 0


@pytest.mark.skipif(not importlib.util.find_spec("pypylon"), reason="It needs pypylon.")
@pytest.mark.skipif(not has_namespaces(), reason="It needs iproute2, on a Linux with user namespaces.")
def test_the_example_passes_the_contract_and_counts_failed_buffers():
    checks = Path(__file__).parent / "without_network/basler_checks.py"
    command = ["unshare", "-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "sh", sys.executable, "-m", "pytest"]
    env = {**os.environ, "PYLON_CAMEMU": "1", "PYTHONDONTWRITEBYTECODE": "1"}
    result = subprocess.run([*command, "-q", checks], env=env, capture_output=True, text=True, check=False)
    assert "2 passed" in result.stdout, result.stdout + result.stderr
    assert result.returncode == 0
