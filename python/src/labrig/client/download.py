"""Copies files and folders from the lab's PCs."""

import contextlib
import os
import re
import shutil
import sys
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from labrig.client import contract
from labrig.client.connection import Address, Connection
from labrig.client.display import ProgressBar
from labrig.client.files import file_error
from labrig.errors import LabrigError

AT_ONCE = 8
MAX_DEPTH = 32
# A virus scanner may take this long over the files that have just arrived, and Windows renames none meanwhile.
SCANNER_S = 30
# Files that labrig is still writing, and will rename.
_DRAFT_NAME = re.compile(r"\.labrig-(part|\w+\.tmp)")
# These name the other parts of an OME-Zarr. Copied before their folder is listed, they name none that the copy lacks.
_INDEX_NAMES = ["zarr.json", "OME"]
_WINDOWS_REFUSES = re.compile(r'[<>"|?*]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)', re.IGNORECASE)


class Remote(NamedTuple):
    address: Address
    path: str
    is_folder: bool


class Copy(NamedTuple):
    calls: contract.FileService
    path: str
    target: Path


def _within(folder: Path, name: str) -> Path:
    """The other PC chooses the names, and must not choose where they lead."""
    if re.search(r"[\\/:\0]|^\.{0,2}$", name) or (sys.platform == "win32" and _WINDOWS_REFUSES.search(name)):
        raise LabrigError("file_error", f"{name!r} cannot be a file's name here.")
    return folder / name


def read_file(calls: contract.FileService, path: str) -> Iterator[bytes]:
    """A file that grows is read up to the size that it had at first."""
    piece = calls.read_file(path=path)
    size_bytes = piece.size_bytes
    offset_bytes = 0
    while True:
        yield piece.data[: size_bytes - offset_bytes]
        offset_bytes += len(piece.data)
        if offset_bytes >= size_bytes:
            return
        if not piece.data:
            raise LabrigError("file_error", f"{path} shrank while it was being copied. Try again.")
        piece = calls.read_file(path=path, offset_bytes=offset_bytes)


def _copy_file(copy: Copy) -> None:
    with open(copy.target, "xb") as file:
        file.writelines(read_file(copy.calls, copy.path))


def _list(folder: Copy, depth: int) -> dict[str, contract.FileEntry]:
    entries: list[contract.FileEntry] = []
    while True:
        page = folder.calls.list_files(path=folder.path, after=entries[-1].name if entries else "")
        entries += page.entries
        # Release 1 does not count what it leaves out, which on a mapped drive is everything. No store is empty.
        if page.left_out or (depth == 0 and not entries):
            raise LabrigError(
                "file_error", f"The PC that has {folder.path} cannot read all the files in it, so nothing was copied."
            )
        if not page.more or not page.entries:
            return {entry.name: entry for entry in entries if not _DRAFT_NAME.match(entry.name)}


def _files_in(folder: Copy, depth: int = 0) -> Iterator[Copy]:
    """Makes the folders and copies their indexes. Gives the other files that belong in them."""
    if depth > MAX_DEPTH:
        raise LabrigError("file_error", f"{folder.path} has folders nested more than {MAX_DEPTH} deep.")

    def files_of(entry: contract.FileEntry) -> Iterable[Copy]:
        copy = Copy(folder.calls, f"{folder.path}/{entry.name}", _within(folder.target, entry.name))
        return _files_in(copy, depth + 1) if entry.is_folder else [copy]

    folder.target.mkdir()
    entries = _list(folder, depth)
    indexes = [name for name in _INDEX_NAMES if name in entries]
    for name in indexes:
        for copy in files_of(entries[name]):
            _copy_file(copy)
    if indexes:
        entries = _list(folder, depth)
    for name, entry in entries.items():
        if name not in indexes:
            yield from files_of(entry)


def _copy_all(copies: list[Copy], shows_progress: bool) -> None:
    # The pool waits for the copies under way, so that after a failure their folder can be removed.
    with ThreadPoolExecutor(AT_ONCE) as pool, ProgressBar(shows_progress, "Fetching", " files") as bar:
        try:
            for done, _ in enumerate(pool.map(_copy_file, copies), 1):
                bar.show(done, len(copies))
        finally:
            pool.shutdown(cancel_futures=True)


def _rename(draft: Path, target: Path) -> None:
    deadline_s = time.monotonic() + SCANNER_S
    while True:
        try:
            draft.rename(target)
            return
        except PermissionError:
            if sys.platform != "win32" or time.monotonic() > deadline_s:
                raise
            time.sleep(0.1)


def _remove(path: Path) -> None:
    shutil.rmtree(path, ignore_errors=True)
    with contextlib.suppress(OSError):
        path.unlink()


def download(connection: Connection, remotes: list[Remote], folder: Path) -> list[Path]:
    """The copies appear together and whole, and replace nothing."""
    targets = [_within(folder, re.split(r"[\\/]", remote.path)[-1]) for remote in remotes]
    drafts = [Path(f"{target}.part-{os.getpid()}") for target in targets]
    placed: list[Path] = []
    try:
        for target in targets:
            if target.exists():
                raise LabrigError("already_exists", f"{target} already exists. Fetch into another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        # Each is finished before the next is listed, so that every row of a running scan's table has its frames.
        for remote, draft in zip(remotes, drafts):
            copy = Copy(connection.service(contract.FileService, remote.address), remote.path, draft)
            _copy_all(list(_files_in(copy)) if remote.is_folder else [copy], connection.shows_progress)
        for draft, target in zip(drafts, targets):
            _rename(draft, target)
            placed.append(target)
    except OSError as error:
        raise file_error("copy to", folder, error) from None
    finally:
        if len(placed) < len(targets):
            for path in drafts + placed:
                _remove(path)
    return targets
