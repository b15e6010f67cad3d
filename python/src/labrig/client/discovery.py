"""Finds a lab's gateway and this PC's credentials, from the files that `labrig up` and `labrig join` leave."""

import base64
import ctypes
import hmac
import json
import os
import re
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from labrig.client.files import FilePath, read_text
from labrig.errors import LabrigError

DEFAULT_PORT = 50051
_ADDRESS = re.compile(r"(\[[0-9a-fA-F:.]+\]|[\w.-]+)(?::([0-9]{1,5}))?")


@dataclass(frozen=True)
class Login:
    token: str = field(repr=False)
    ca_pem: str = field(repr=False)
    # The lab's PCs that run a broker. They usually run a gateway too.
    hosts: tuple[str, ...] = ()


@dataclass(frozen=True)
class Gateway:
    address: str
    login: Login | None


def _folders() -> tuple[Path, Path]:
    """labrig's cache and config folders, as libs/system/system.ts has them."""
    env = os.environ
    if env.get("LABRIG_CACHE"):
        return Path(env["LABRIG_CACHE"]), Path(env["LABRIG_CACHE"])
    home = Path.home()
    if sys.platform == "win32":
        local = Path(env.get("LOCALAPPDATA") or home / "AppData/Local")
        roaming = Path(env.get("APPDATA") or home / "AppData/Roaming")
        return local / "labrig/Cache", roaming / "labrig/Config"
    if sys.platform == "darwin":
        return home / "Library/Caches/labrig", home / "Library/Preferences/labrig"
    cache = Path(env.get("XDG_CACHE_HOME") or home / ".cache")
    config = Path(env.get("XDG_CONFIG_HOME") or home / ".config")
    return cache / "labrig", config / "labrig"


def _is_running(pid: int) -> bool:
    if sys.platform == "win32":
        # There, os.kill would end the process, whatever the signal.
        synchronize, access_denied, still_running = 0x100000, 5, 0x102
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        kernel.OpenProcess.restype = ctypes.c_void_p
        handle = ctypes.c_void_p(kernel.OpenProcess(synchronize, False, pid))
        if not handle:
            return ctypes.get_last_error() == access_denied
        state = kernel.WaitForSingleObject(handle, 0)
        kernel.CloseHandle(handle)
        return bool(state == still_running)
    try:
        os.kill(pid, 0)
    except PermissionError:
        return True
    except (OSError, OverflowError):
        return False
    return True


def _running_labs() -> list[dict[str, Any]]:
    """The notes of this PC's launchers, newest first."""
    notes = []
    for path in (_folders()[0] / "running").glob("*.json"):
        try:
            note = json.loads(path.read_bytes())
            if note["pid"] > 0 and note["broker"] and _is_running(note["pid"]):
                notes.append((float(note["startedAtS"]), note))
        except (OSError, ValueError, TypeError, KeyError):
            continue  # Its lab is just starting or ending.
    return [note for _, note in sorted(notes, key=lambda pair: -pair[0])]


def _read_login(path: FilePath) -> Login:
    text = read_text(path)
    if sys.platform != "win32" and os.stat(path).st_mode & 0o077:
        raise LabrigError("forbidden", f'{path} holds secrets, and other users may read it. Run: chmod 600 "{path}"')
    try:
        found = json.loads(text)
        if found["version"] > 1:
            raise LabrigError("invalid_argument", f"{path} is from a newer labrig. Upgrade this package.")
        token = found["token"].strip()
        # As in libs/access/tokens.ts: the clients of a lab PC log in as operators.
        if found["role"] == "lab":
            digest = hmac.digest(token.encode(), b"operator", "sha256")
            token = "labrig-operator-" + base64.urlsafe_b64encode(digest).decode()[:32]
        return Login(token, found["ca"].strip(), tuple(_host_of(broker) for broker in found["brokers"]))
    except (ValueError, TypeError, KeyError, AttributeError):
        # The cause may quote a secret.
        raise LabrigError(
            "invalid_argument", f'{path} is damaged or cut short. Delete it, and join the lab again with "labrig join".'
        ) from None


def _host_of(broker: str) -> str:
    return re.sub(r"^\w+://|[^/]*@|:\d+$", "", broker.split(",")[0])


def _checked_address(address: object) -> str:
    match = _ADDRESS.fullmatch(address.strip()) if isinstance(address, str) else None
    if not match or not 0 < int(match[2] or DEFAULT_PORT) < 65536:
        raise LabrigError(
            "invalid_argument", 'Give the gRPC address that "labrig up" prints, such as connect("10.0.0.5:50051").'
        )
    host = "127.0.0.1" if match[1] == "localhost" else match[1]
    return f"{host}:{match[2] or DEFAULT_PORT}"


def _choose_lab(notes: list[dict[str, Any]]) -> dict[str, Any] | None:
    # A PC may run several launchers of one lab.
    by_broker: dict[str, dict[str, Any]] = {}
    for note in sorted(notes, key=lambda note: "grpcAddress" not in note):
        by_broker.setdefault(note["broker"], note)
    if len(by_broker) > 1:
        choices = " or ".join(f'connect("{_address_of(note)}")' for note in by_broker.values())
        raise LabrigError(
            "invalid_argument",
            f"Several labs are running on this PC. Choose one: {choices}. "
            f"If one of them has ended, delete its file in {_folders()[0] / 'running'}.",
        )
    return next(iter(by_broker.values()), None)


def _address_of(note: dict[str, Any]) -> str:
    return str(note.get("grpcAddress") or f"{_host_of(note['broker'])}:{DEFAULT_PORT}")


def _own_login(note: dict[str, Any] | None, notes: list[dict[str, Any]]) -> Login | None:
    """That of the lab with this note, or else of any lab that this PC runs or has joined."""
    paths = [each["credentialsPath"] for each in ([note] if note else notes) if each.get("credentialsPath")]
    joined = _folders()[1] / "client.credentials"
    if not note and joined.exists():
        paths.append(joined)
    return _read_login(paths[0]) if paths else None


def _with_overrides(own: Login | None, token: str | None, ca: FilePath | None) -> Login | None:
    if token is None and ca is None:
        return own
    ca_pem = read_text(ca) if ca else own and own.ca_pem
    token = token or (own.token if own else None)
    if not token or not ca_pem:
        raise LabrigError(
            "invalid_argument", 'Give both token=, which "labrig token" prints, and ca=, the path of lab-ca.pem.'
        )
    if not isinstance(token, str) or not re.fullmatch(r"[\w-]+", token.strip(), re.ASCII):
        raise LabrigError("unauthenticated", 'That is not a token. "labrig token" prints one on a lab PC.')
    if "BEGIN CERTIFICATE" not in ca_pem:
        raise LabrigError("invalid_argument", f"{ca} is not a certificate. Give the path of the lab's lab-ca.pem.")
    return Login(token.strip(), ca_pem, own.hosts if own else ())


def find_gateways(
    address: str | None, token: str | None, ca: FilePath | None, credentials: FilePath | None
) -> list[Gateway]:
    """The gateways of one lab, in the order in which to try them."""
    env = os.environ
    if address is None:
        address = env.get("LABRIG_GATEWAY") or None
    credentials = credentials or env.get("LABRIG_CREDENTIALS")
    broker = env.get("LABRIG_BROKER")
    notes = _running_labs()

    note = None
    addresses = []
    if address is not None:
        addresses = [_checked_address(address)]
        note = next((each for each in notes if _address_of(each) in addresses), None)
    elif broker:
        bare = re.sub(r"^\w+://", "", broker).replace("localhost:", "127.0.0.1:")
        note = _choose_lab([each for each in notes if re.sub(r"^\w+://", "", each["broker"]) == bare])
        if not note:
            # Its host may run other labs too, so a guess could reach the wrong one.
            raise LabrigError(
                "invalid_argument",
                "LABRIG_BROKER names a lab that does not run on this PC. Python needs its gateway: "
                'set LABRIG_GATEWAY, or call connect("HOST:50051").',
            )
    elif not credentials:
        note = _choose_lab(notes)
    if note and not addresses:
        addresses = [_address_of(note)]

    login = None
    if token != "":
        token = token or env.get("LABRIG_TOKEN") or None
        ca = ca or env.get("LABRIG_CA") or None
        if credentials:
            login = _read_login(credentials)
        elif not (token and ca and addresses):
            login = _own_login(note, notes)
        login = _with_overrides(login, token, ca)
    if not addresses and login:
        # A lab on this PC has told its port.
        own = [each for each in notes if credentials and each.get("credentialsPath") == os.path.abspath(credentials)]
        addresses = [_address_of(own[0])] if own else [f"{host}:{DEFAULT_PORT}" for host in login.hosts]
    return [Gateway(each, login) for each in addresses or [f"127.0.0.1:{DEFAULT_PORT}"]]
