"""Bytes in, bytes out: opening, unpacking within limits, and writing atomically."""

import gzip
import io
import os
import secrets
import zipfile
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from ..errors import InputError, quoted

File = str | os.PathLike[str] | IO[bytes]

# Real files stay far below these limits. They keep a small, damaged or hostile one from filling the memory.
MOST_BYTES = 2**30  # of a file, and of what it unpacks to
MOST_MEMBERS = 10_000
MOST_LAYERS = 3  # of archives in archives
MOST_NESTING = 100  # of XML elements, GML lists and JSON values
TOO_MANY_LAYERS = f"The file is packed more than {MOST_LAYERS} layers deep. Unpack it first."


class Source(NamedTuple):
    name: str
    data: bytes

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()


def check_bytes(count: int, what: str) -> None:
    if count > MOST_BYTES:
        raise InputError(f"{what} more than the limit of {MOST_BYTES / 2**30:g} GB.", code="limit-exceeded")


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Other libraries' parsers raise whatever they trip over; all of it means a bad file."""
    try:
        yield
    except (InputError, CancelledError):
        raise
    except Exception as error:
        detail = f"{error} is missing" if isinstance(error, KeyError) else str(error).strip()[:200]
        raise InputError(
            f"This is not a readable {kind}: {detail or type(error).__name__}", code="malformed-file"
        ) from error


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Start messages with the file's name, as two or three files are often read together."""
    try:
        yield
    except InputError as error:
        raise InputError(error.message.after(f"{source.name}: ")) from error


def open_source(file: File) -> Source:
    if isinstance(file, str | os.PathLike):
        path = Path(file).expanduser()
        try:
            check_bytes(path.stat().st_size, f"{path.name} is")
            if path.is_file():
                return Source(path.name, path.read_bytes())
            with path.open("rb") as stream:  # a pipe, whose size is not known
                return Source(path.name, _read_within_limit(stream, path.name))
        except OSError as error:
            raise InputError(f"Cannot open {str(file)!r}: {error.strerror}.", code="cannot-open") from error
    if not hasattr(file, "read"):
        raise InputError(f"Expected a path or an open file, not a {type(file).__name__}.", code="cannot-open")
    name = PurePosixPath(str(getattr(file, "name", "file")).replace("\\", "/")).name
    return Source(name, _read_within_limit(file, name))


def _read_within_limit(stream: IO[bytes], name: str) -> bytes:
    chunks, total = [], 0
    while chunk := stream.read(2**26):
        chunks.append(chunk.encode() if isinstance(chunk, str) else chunk)
        total += len(chunk)
        check_bytes(total, f"{name} is")
    return b"".join(chunks)


def gunzipped(source: Source) -> Source:
    for _ in range(MOST_LAYERS + 1):
        if not source.data.startswith(b"\x1f\x8b"):
            return source
        with parsing("gzip file"), gzip.open(io.BytesIO(source.data)) as stream:
            # The declared size cannot be trusted, so count first and keep nothing.
            while stream.read(2**22):
                check_bytes(stream.tell(), "The file unpacks to")
            stream.seek(0)
            name = source.name[:-3] if source.suffix == ".gz" else source.name
            source = Source(name, stream.read())
    raise InputError(TOO_MANY_LAYERS, code="limit-exceeded")


def is_zip(source: Source) -> bool:
    return source.data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


class Archive:
    """The files in a zip, without folders and the litter that operating systems add."""

    def __init__(self, source: Source) -> None:
        with parsing("zip file"):
            self._zip = zipfile.ZipFile(io.BytesIO(source.data))
        self.data = source.data
        members = self._zip.infolist()
        if len(members) > MOST_MEMBERS:
            raise InputError(
                f"The archive holds more than the limit of {MOST_MEMBERS:,} files.", code="limit-exceeded"
            )
        check_bytes(sum(member.file_size for member in members), "The archive unpacks to")
        self.names = [
            member.filename
            for member in members
            if not member.filename.endswith("/") and not PurePosixPath(member.filename).name.startswith(".")
        ]

    def read(self, name: str) -> Source:
        with parsing("zip file"), self._zip.open(name) as stream:
            return Source(name, stream.read(self._zip.getinfo(name).file_size + 1))


class Folder:
    """A folder read as if it were an archive."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with parsing("folder"):
            self.names = sorted(entry.name for entry in path.glob("[!.]*") if entry.is_file())

    def read(self, name: str) -> Source:
        return open_source(self._path / name)


def save(file: File, data: bytes) -> None:
    """A failure midway leaves an earlier file of that name as it was."""
    if not isinstance(file, str | os.PathLike):
        file.write(data)
        return
    path = Path(file).expanduser()
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            path.write_bytes(data)
            return
        path = path.resolve()
        draft = path.with_name(f".{secrets.token_hex(8)}.part")
        try:
            with draft.open("wb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if path.exists():
                draft.chmod(path.stat().st_mode)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write {quoted(path.name)} in {path.parent}: {error.strerror}.", code="cannot-write"
        ) from error
