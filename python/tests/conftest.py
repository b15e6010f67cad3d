"""Real labs for the tests, run from dist/. `npm run build` makes that."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from labrig import LabrigError

ROOT = Path(__file__).resolve().parents[2]
CLI = ["node", str(ROOT / "dist/cli/main.js")]
SMALL_LAB = '[cameras.sim]\ndriver = "simulated"\nwidth = 64\nheight = 48\n'

# A shell starts a background job with Ctrl-C ignored, and the tests press it.
signal.signal(signal.SIGINT, signal.default_int_handler)


def wait_until(condition, what="the condition", timeout_s=60):
    """Returns the first true result of `condition`."""
    deadline_s = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < deadline_s, f"Waited {timeout_s} s for {what}."
        time.sleep(0.02)
    return result


class RunningLab:
    """`labrig up` on free ports. `ready` is the line of JSON that it prints, with its ports and process ids."""

    def __init__(self, folder, config, flags, files, env):
        self.folder = folder
        self.data = folder / "data"
        self.env = {"LABRIG_CACHE": str(folder / "cache"), "LABRIG_PYTHON": sys.executable, **env}
        if isinstance(config, str):
            files = {"lab.toml": config, **files}
            config = folder / "lab.toml"
        for name, text in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")
        ports = ["--tcp-port", "0", "--http-port", "0", "--grpc-port", "0", "--broker-port", "0"]
        command = [*CLI, "up", "--json", "--config", str(config), "--data", str(self.data), *ports, *flags]
        with open(folder / "stdout.txt", "wb") as stdout, open(folder / "stderr.txt", "wb") as stderr:
            self.process = subprocess.Popen(command, stdout=stdout, stderr=stderr, env={**os.environ, **self.env})

    def wait_until_ready(self):
        self.ready = wait_until(self._ready_line, "the lab to start", timeout_s=110)
        self.address = f"127.0.0.1:{self.ready.get('grpc')}"

    def log(self):
        return (self.folder / "stderr.txt").read_text(encoding="utf-8", errors="replace")

    def cli(self, *words):
        """Runs a `labrig` command against this lab, and returns its `CompletedProcess`."""
        env = {**os.environ, **self.env}
        return subprocess.run([*CLI, *words], env=env, capture_output=True, encoding="utf-8", timeout=100, check=False)

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(60)
        finally:
            self.process.kill()
        assert "Unexpected fault" not in self.log()

    def _ready_line(self):
        assert self.process.poll() is None, f"The lab did not start: {self.log()}"
        whole_lines = (self.folder / "stdout.txt").read_text(encoding="utf-8").split("\n")[:-1]
        return next((json.loads(line) for line in whole_lines if line.startswith('{"event"')), None)


@pytest.fixture(scope="module")
def start_lab(tmp_path_factory):
    """Starts a lab, which runs until its `stop()` or the end of the test file.

    `config` is the text of a config file, or the `Path` of one. `files` are written beside it, by relative path:
    those under data/plugins/ are the lab's plugins.
    """
    with contextlib.ExitStack() as labs:

        def start(config=SMALL_LAB, *, flags=(), files=None, env=None):
            lab = RunningLab(tmp_path_factory.mktemp("lab"), config, flags, files or {}, env or {})
            labs.callback(lab.stop)
            lab.wait_until_ready()
            return lab

        yield start


@pytest.fixture(scope="session", autouse=True)
def no_lab_of_the_developer(tmp_path_factory):
    """A test must never find a real lab that runs on this PC, or that it has joined."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("GATEWAY", "BROKER", "CREDENTIALS", "TOKEN", "CA", "LEASE"):
            patch.delenv(f"LABRIG_{name}", raising=False)
        patch.setenv("LABRIG_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


def raised(work, *arguments, **keywords):
    """The `LabrigError` with which `work` fails."""
    with pytest.raises(LabrigError) as caught:
        work(*arguments, **keywords)
    return caught.value


def pytest_sessionfinish(session):
    """Under LABRIG_TEST_NO_SKIPS, as in CI, a skipped test or file fails the run."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("LABRIG_TEST_NO_SKIPS") and reporter.stats.get("skipped"):
        reporter.write_line("\nTests were skipped, and LABRIG_TEST_NO_SKIPS makes that a failure.")
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
