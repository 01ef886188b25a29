"""Files as bytes: opening them, unpacking them within limits, and writing them atomically."""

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
MAX_BYTES = 2**30  # of a file, and of what it unpacks to
MAX_MEMBERS = 10_000  # of a zip
MAX_LAYERS = 3  # of archives in archives
MAX_NESTING = 100  # of XML elements, GML lists and JSON values
TOO_MANY_LAYERS = f"The file is packed more than {MAX_LAYERS} layers deep. Unpack it first."
_READ_CHUNK_BYTES, _UNPACK_CHUNK_BYTES = 2**26, 2**22
_MAX_DETAIL_LENGTH = 200  # of what a message quotes from another library's error


class Source(NamedTuple):
    """A file that has been read into memory."""

    name: str
    data: bytes

    @property
    def suffix(self) -> str:
        """The ending of the name, in lower case and with its dot."""
        return PurePosixPath(self.name).suffix.lower()


def check_bytes(count: int, what: str) -> None:
    """Refuse a size that is over the limit. `what` starts the message, as in "The table takes"."""
    if count > MAX_BYTES:
        raise InputError(f"{what} more than the limit of {MAX_BYTES / 2**30:g} GB.", code="limit-exceeded")


@contextmanager
def wrap_parse_errors(kind: str) -> Iterator[None]:
    """Turn any exception within the block into an `InputError` that says this is no readable `kind` of file.

    Other libraries' parsers raise all sorts of exceptions on a bad file.
    """
    try:
        yield
    except (InputError, CancelledError):
        raise
    except Exception as error:
        detail = str(error).strip()[:_MAX_DETAIL_LENGTH]
        if isinstance(error, KeyError):
            detail = f"{error} is missing"
        raise InputError(
            f"This is not a readable {kind}: {detail or type(error).__name__}", code="malformed-file"
        ) from error


@contextmanager
def prefix_errors(source: Source) -> Iterator[None]:
    """Start each `InputError` in the block with the file's name, as several are often read together."""
    try:
        yield
    except InputError as error:
        raise InputError(error.message.after(f"{source.name}: ")) from error


def open_source(file: File) -> Source:
    """Read a path or an open file into memory, unless it is over the limit."""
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
    while chunk := stream.read(_READ_CHUNK_BYTES):
        chunks.append(chunk.encode() if isinstance(chunk, str) else chunk)
        total += len(chunk)
        check_bytes(total, f"{name} is")
    return b"".join(chunks)


def gunzip(source: Source) -> Source:
    """Return the file without its layers of gzip, and its name without ".gz". Any other stays as it is."""
    for _ in range(MAX_LAYERS + 1):
        if not source.data.startswith(b"\x1f\x8b"):
            return source
        with wrap_parse_errors("gzip file"), gzip.open(io.BytesIO(source.data)) as stream:
            # The declared size cannot be trusted, so count first and keep nothing.
            while stream.read(_UNPACK_CHUNK_BYTES):
                check_bytes(stream.tell(), "The file unpacks to")
            stream.seek(0)
            name = source.name[: -len(".gz")] if source.suffix == ".gz" else source.name
            source = Source(name, stream.read())
    raise InputError(TOO_MANY_LAYERS, code="limit-exceeded")


def is_zip(source: Source) -> bool:
    """Tell whether a file has the signature of a zip, or that of an empty one."""
    return source.data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


class Archive:
    """The files in a zip. `names` leaves out folders, and the hidden files that operating systems add."""

    def __init__(self, source: Source) -> None:
        with wrap_parse_errors("zip file"):
            self._zip = zipfile.ZipFile(io.BytesIO(source.data))
        self.data = source.data
        members = self._zip.infolist()
        if len(members) > MAX_MEMBERS:
            raise InputError(
                f"The archive holds more than the limit of {MAX_MEMBERS:,} files.", code="limit-exceeded"
            )
        check_bytes(sum(member.file_size for member in members), "The archive unpacks to")
        self.names = [
            member.filename
            for member in members
            if not member.filename.endswith("/") and not PurePosixPath(member.filename).name.startswith(".")
        ]

    def read(self, name: str) -> Source:
        """Unpack one file, and never much more of it than the zip declares."""
        with wrap_parse_errors("zip file"), self._zip.open(name) as stream:
            return Source(name, stream.read(self._zip.getinfo(name).file_size + 1))


class Folder:
    """The files in a folder, with the same interface as `Archive`."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with wrap_parse_errors("folder"):
            self.names = sorted(entry.name for entry in path.glob("[!.]*") if entry.is_file())

    def read(self, name: str) -> Source:
        return open_source(self._path / name)


def write_atomically(file: File, data: bytes) -> None:
    """Write bytes to a path or an open file. A failure midway leaves an earlier file at that path intact."""
    if not isinstance(file, str | os.PathLike):
        file.write(data)
        return
    path = Path(file).expanduser()
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            path.write_bytes(data)
            return
        path = path.resolve()
        temporary = path.with_name(f".{secrets.token_hex(8)}.part")
        try:
            with temporary.open("wb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if path.exists():
                temporary.chmod(path.stat().st_mode)
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write {quoted(path.name)} in {path.parent}: {error.strerror}.", code="cannot-write"
        ) from error
