"""Finding a lab and logging in. Only the test's own labs and sockets are ever connected to."""

import json
import os
import socket
import subprocess
import sys

import labrig
import pytest
from conftest import CLI, SMALL_LAB, raised
from labrig.client.discovery import find_gateways

PEM = "-----BEGIN CERTIFICATE-----"


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("LABRIG_CACHE", str(tmp_path))
    (tmp_path / "running").mkdir()
    return tmp_path


def leave_note(cache, port, **fields):
    note = {"pid": os.getpid(), "startedAtS": 1, "broker": f"nats://127.0.0.1:{port}", **fields}
    (cache / f"running/{port}.json").write_text(json.dumps({"grpcAddress": f"127.0.0.1:{port + 1}", **note}))


def addresses(address=None):
    return [gateway.address for gateway in find_gateways(address, None, None, None)]


def test_the_note_of_a_lab_that_has_ended_is_ignored(cache):
    ended = subprocess.Popen([sys.executable, "-c", ""])
    ended.wait()
    leave_note(cache, 1000, pid=ended.pid)
    leave_note(cache, 2000)
    (cache / "running/3.json").write_text("{")
    assert addresses() == ["127.0.0.1:2001"]


def test_it_never_guesses_between_labs(cache, monkeypatch):
    leave_note(cache, 1000)
    leave_note(cache, 2000)
    assert 'connect("127.0.0.1:2001")' in str(raised(addresses))
    monkeypatch.setenv("LABRIG_BROKER", "localhost:2000")
    assert addresses() == ["127.0.0.1:2001"]
    monkeypatch.setenv("LABRIG_BROKER", "nats://127.0.0.1:3000")
    assert "LABRIG_GATEWAY" in str(raised(addresses))


def test_a_pc_that_has_joined_tries_the_brokers_pcs(cache):
    path = cache / "client.credentials"
    credentials = {"version": 1, "role": "view", "token": "secret", "ca": PEM, "brokers": ["a:4222", "[::1]:4222"]}
    path.write_text(json.dumps(credentials))
    path.chmod(0o600)
    assert addresses() == ["a:50051", "[::1]:50051"]
    assert find_gateways("b:1", None, None, None)[0].login.token == "secret"
    assert find_gateways("b:1", "", None, None)[0].login is None
    path.write_text(json.dumps(credentials)[:-5])
    assert "damaged" in str(raised(addresses))


@pytest.mark.parametrize("address", ["", "http://a:8080", "a:99999", "a b", 50051])
def test_a_wrong_address_is_refused(cache, address):
    assert raised(addresses, address).code == "invalid_argument"


def test_a_port_where_nothing_listens_is_unavailable():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        error = raised(labrig.connect, f"127.0.0.1:{reserved.getsockname()[1]}")
    assert error.code == "unavailable"
    assert "labrig up" in str(error)


def test_a_lab_with_tokens_and_tls(start_lab, tmp_path, monkeypatch):
    def cli(*words):
        return json.loads(subprocess.check_output([*CLI, *words, "--json"], cwd=tmp_path))

    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        broker_port = reserved.getsockname()[1]
    cli("init", "--address", f"127.0.0.1:{broker_port}")
    (tmp_path / "lab.toml").write_text(SMALL_LAB)
    flags = ["--host", "127.0.0.1", "--only", "camera,gateway", "--broker-port", str(broker_port)]
    running = start_lab(tmp_path / "lab.toml", flags=flags)
    ca = tmp_path / "lab-ca.pem"

    assert raised(labrig.connect, running.address).code == "unavailable"
    assert raised(labrig.connect, running.address, token="wrong", ca=ca).code == "unauthenticated"
    assert raised(labrig.connect, running.address, token="lonely").code == "invalid_argument"
    monkeypatch.setenv("LABRIG_CACHE", running.env["LABRIG_CACHE"])
    with labrig.connect() as own, labrig.connect(running.address, token=cli("token", "view")["token"], ca=ca) as viewer:
        assert raised(viewer.camera().start).code == "forbidden"
        frames = viewer.camera().frames()
        own.camera().start()
        assert next(frames).index == 0
        assert viewer.camera().snap().shape == (48, 64)
