"""What a file holds, judged by its first bytes, with gzip and zip opened within the limits."""

import gzip
import io
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Literal, TypeVar

from polars.exceptions import PanicException

from mudline.errors import InputError
from mudline.paths import AnyPath
from mudline.readers import limits
from mudline.readers.notes import Notes

Format = Literal[
    "text", "parquet", "tdms", "xlsx", "hdf5", "netcdf3", "matlab", "gzip", "zip",
    "udbf", "tob", "lvm", "imc",
]  # fmt: skip
SIGNAL_FORMATS = {"tdms": "TDMS", "imc": "imc FAMOS"}
"""The formats whose channels keep their own times and form no table, with their names."""
T = TypeVar("T")
Opener = Callable[[], AbstractContextManager[IO[bytes]]]

_SIGNATURES: dict[bytes, Format] = {
    b"PAR1": "parquet",
    b"TDSm": "tdms",
    b"\x89HDF": "hdf5",
    b"CDF\x01": "netcdf3",
    b"CDF\x02": "netcdf3",
    b"MATLAB 5": "matlab",
    b"MATLAB 7": "matlab",
    b'"TOB1"': "tob",
    b'"TOB3"': "tob",
    b"|CF,2,": "imc",
    b"\x1f\x8b": "gzip",
    b"PK\x03\x04": "zip",
    b"PK\x05\x06": "zip",
}
_DEWESOFT = ("this is a Dewesoft file", "export it from DewesoftX as MATLAB, TDMS or CSV")
_AS_OPENFAST = "export the channels as text in OpenFAST's layout, for a simulations source"
_CATMAN_VERSIONS = range(5006, 5020)
_UNSUPPORTED = {
    b"TDSh": ("this is the index of a TDMS file, not its data", 'end the path with "*.tdms"'),
    b"\xd0\xcf\x11\xe0": ("this is an old or protected Excel file", "save it as xlsx or CSV"),
    b'"TOB2': ("this is a Campbell table in TOB2", "convert it to TOA5 with CardConvert"),
    b"MULTI_STREAM_FILE": _DEWESOFT,
    b"|imc3,": ("this is the imc3 format", "save it from FAMOS in the imc2 format, or as CSV"),
    b"CDF\x05": ("this is 64-bit NetCDF (CDF-5)", "convert it with nccopy -k netCDF-4"),
    b"GRIB": ("this is a GRIB file", "download the data as NetCDF or CSV"),
    b"%PDF": ("this is a PDF document", "export the data as CSV"),
    b"7z\xbc\xaf": ("this is a 7z archive", "unpack it, or use zip or gzip"),
    b"\xfd7zXZ": ("this is an xz archive", "unpack it, or use zip or gzip"),
    b"BZh9": ("this is a bzip2 archive", "unpack it, or use zip or gzip"),
    b"\x28\xb5\x2f\xfd": ("this is a zstd archive", "unpack it, or use zip or gzip"),
}
_NOT_DATA = ("__macosx/*", ".*", "*/.*", "*readme*", "*license*", "*.pdf", "*.md", "*.tdms_index")


def _as_path(path: AnyPath) -> Path:
    """As `Path(path)`, which is slow even for a path."""
    return path if isinstance(path, Path) else Path(path)


@contextmanager
def reading(path: AnyPath) -> Iterator[None]:
    """Report a failure while decoding `path` as an InputError.

    The libraries behind the binary formats raise almost any exception on a damaged file.
    """
    path = _as_path(path)
    try:
        yield
    except (InputError, ImportError):
        raise
    except (FileNotFoundError, IsADirectoryError, PermissionError) as error:
        cause = f"the file cannot be opened ({error.strerror})"
        raise InputError(path, cause, "check its path and permissions") from error
    except MemoryError as error:
        cause = "reading the file needs more memory than there is"
        raise InputError(path, cause, "split it, or check that it is not damaged") from error
    except (Exception, PanicException) as error:
        reason = (str(error).strip() or type(error).__name__).splitlines()[0][:200]
        cause = f"the file is damaged or cut short ({reason})"
        raise InputError(path, cause, "copy or export it again") from error


def _to_line_end(stream: IO[bytes], size: int) -> int:
    """The bytes up to the end of the line after `size`: a block of whole lines needs no copy."""
    start = stream.tell()
    stream.seek(start + size - 1)
    rest = stream.readline(1 << 14)
    stream.seek(start)
    return size - 1 + len(rest) if rest.endswith(b"\n") else size


@dataclass(frozen=True)
class Content:
    """The bytes of a plain file, or of one file in an archive."""

    path: Path
    format: Format
    open: Opener
    packed_bytes: int | None = None
    member: str | None = None

    @property
    def name(self) -> str:
        """The innermost file name."""
        return PurePosixPath(self.member).name if self.member else self.path.name

    def chunks(self, size: int) -> Iterator[bytes]:
        """The bytes in order, refusing an archive as soon as it expands too far."""
        total, packed = 0, self.packed_bytes is not None
        with self.open() as stream:
            while chunk := stream.read(size if packed else _to_line_end(stream, size)):
                total += len(chunk)
                if self.packed_bytes is not None:
                    check_expansion(self.path, self.packed_bytes, total)
                yield chunk

    def seekable(self) -> IO[bytes]:
        """A stream with quick random access, which an archive gives only from memory."""
        if self.packed_bytes is None:
            return self.path.open("rb")
        buffer = io.BytesIO()
        for chunk in self.chunks(limits.BLOCK_BYTES):
            buffer.write(chunk)
            check_expansion(self.path, self.packed_bytes, buffer.tell(), limits.IN_MEMORY_BYTES)
        buffer.seek(0)
        return buffer


def check_expansion(path: Path | str, packed: int, expanded: int, most: int | None = None) -> None:
    """Refuse an archive that expands beyond the limits."""
    most = most or limits.EXPANDED_BYTES
    if expanded > min(most, max(limits.EXPANSION_ALLOWANCE_BYTES, packed * limits.EXPANSION_RATIO)):
        cause = (
            f"the archive expands to more than the limit of {most / limits.GIB:g} GiB "
            f"or {limits.EXPANSION_RATIO} times its size"
        )
        raise InputError(path, cause, "unpack it and check what it holds")


def contents_of(path: AnyPath, member: str | None = None) -> list[Content]:
    """The file itself, or the files in it whose names match `member`."""
    path = _as_path(path)
    size = path.stat().st_size
    if size > limits.FILE_BYTES:
        cause = f"the file is larger than the limit of {limits.FILE_BYTES / limits.GIB:g} GiB"
        raise InputError(path, cause, "split it by month or by turbine")
    plain = partial(_open_plain, path)
    found = _format(path, plain)
    if found == "zip" and path.suffix.lower() in (".dxz", ".d7z"):
        raise InputError(path, *_DEWESOFT)
    if found == "zip":
        return _zip_contents(path, size, member)
    if found == "gzip":
        unzip: Opener = partial(gzip.open, path, "rb")  # type: ignore[assignment]
        return [Content(path, _inner_format(path, unzip), unzip, size)]
    return [Content(path, found, plain)]


def from_each(contents: Sequence[Content], read: Callable[[Content], T], notes: Notes) -> list[T]:
    """Apply `read` to each file of an archive. A failure becomes a finding, unless all fail."""
    results, failures = [], []
    for content in contents:
        try:
            with reading(content.path):
                results.append(read(content))
        except InputError as error:
            if len(contents) == 1:
                raise
            failures.append(InputError(error.file, f"{content.member}: {error.cause}", error.fix))
            detail = f"{failures[-1].detail} Or set member to leave it out."
            notes.add("member_set_aside", detail, channel=content.member, severity="error")
    if not results:
        raise failures[0]
    return results


def _format(path: Path, opener: Opener) -> Format:
    with opener() as stream:
        head = stream.read(64)
    if not head:
        raise InputError(path, "the file is empty", "copy or export it again, or remove it")
    for signature, (cause, fix) in _UNSUPPORTED.items():
        if head.startswith(signature):
            raise InputError(path, cause, fix)
    if found := next((name for start, name in _SIGNATURES.items() if head.startswith(start)), None):
        return found
    if b"LabVIEW Measurement" in head.replace(b"\0", b"")[:22]:  # in any encoding, after its mark
        return "lvm"
    if b"UniversalDataBinFile" in head or head[:4] in (b"\0j\0\0", b"\0j\0\1"):  # 1.06 has no name
        return "udbf"
    if advice := _unmarked_binary(path, head):
        raise InputError(path, *advice)
    return "text"


def _unmarked_binary(path: Path, head: bytes) -> tuple[str, str] | None:
    """The cause and the fix for formats without a signature, known by their name or a neighbour."""
    suffix = path.suffix.lower()
    if suffix == ".bin" and int.from_bytes(head[:2], "little") in _CATMAN_VERSIONS:
        return "this is an HBM catman file", "export it from catman as MATLAB or ASCII"
    if suffix in (".dxd", ".dxz", ".d7d", ".d7z"):
        return _DEWESOFT
    if re.fullmatch(r"\.[$%](\d+|pj|te)", suffix):
        return "this is a result of Bladed", f"in Bladed, {_AS_OPENFAST}"
    if suffix == ".sel" or (suffix == ".dat" and path.with_suffix(".sel").is_file()):
        return "this is a result of HAWC2", f"with the Wind Energy Toolbox, {_AS_OPENFAST}"
    return None


def _inner_format(path: Path, opener: Opener) -> Format:
    found = _format(path, opener)
    if found in ("zip", "gzip"):
        raise InputError(path, "the archive holds another archive or a workbook", "unpack it")
    return found


def _zip_contents(path: Path, size: int, pattern: str | None) -> list[Content]:
    with zipfile.ZipFile(path) as archive:
        entries = [entry for entry in archive.infolist() if entry.file_size]
    if len(entries) > limits.ARCHIVE_MEMBERS:
        cause = f"the archive holds more than the limit of {limits.ARCHIVE_MEMBERS:,} files"
        raise InputError(path, cause, "unpack it")
    if any(entry.flag_bits & 1 for entry in entries):
        raise InputError(path, "the archive needs a password", "unpack it")
    names = sorted(entry.filename for entry in entries)
    workbook = "xl/workbook.xml" in names
    expanded = sum(entry.file_size for entry in entries)
    check_expansion(path, size, expanded, limits.IN_MEMORY_BYTES if workbook else None)
    if workbook:
        return [Content(path, "xlsx", partial(_open_plain, path))]
    openers = {name: partial(_open_member, path, name) for name in names if _wanted(name, pattern)}
    if not openers:
        cause = f"the archive holds no data file{f' like {pattern}' if pattern else ''}"
        raise InputError(path, cause, f"set member to one of its files: {names[:10]}")
    return [Content(path, _inner_format(path, o), o, size, name) for name, o in openers.items()]


def _wanted(name: str, pattern: str | None) -> bool:
    name = name.lower()
    if any(fnmatch(name, junk) for junk in _NOT_DATA):
        return False
    return pattern is None or any(fnmatch(name, p + pattern.lower()) for p in ("", "*/"))


def _open_plain(path: Path) -> IO[bytes]:
    return path.open("rb")


@contextmanager
def _open_member(path: Path, name: str) -> Iterator[IO[bytes]]:
    with zipfile.ZipFile(path) as archive, archive.open(name) as stream:
        yield stream
