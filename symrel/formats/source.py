"""From a path or a stream to text: unpacked, decoded, within the limits, and with "\\n" ending each line."""

import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import PurePath
from typing import IO, TYPE_CHECKING, Any, TypeAlias

from symrel.errors import InputError, suggestion
from symrel.formats import limits
from symrel.formats.provenance import Caution
from symrel.wording import keyword

if TYPE_CHECKING:
    from pandas import DataFrame
    from typing_extensions import Buffer

File: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes]
Readable: TypeAlias = "File | DataFrame"

READ_FORMATS = (
    "symrel reads GML, GraphML, GEXF, node-link JSON, SNDlib, CSV and other tables, Excel (.xlsx), edge "
    "lists, .adjlist, adjacency matrices, Matrix Market, graph6, sparse6, DIMACS, PACE, SteinLib, Pajek, "
    "DOT, TNTP, REPETITA, EPANET, MATPOWER (.m), pandapower's JSON and RelNet, plain or gzipped."
)
_BOTH_WAYS = ("link", "arcs", "parallel")
_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_WESTERN = ("cp1252", "iso8859-1")
NOT_UTF8 = "The text is not UTF-8, so it is read as Windows-1252."
_CHUNK = 1 << 20
_ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b"
_END_OF_DOS_TEXT = "\x1a"
_PLAIN = bytes([*range(0x09, 0x0E), *range(0x20, 0x80)])
# No text holds these. U+0A00 is no character, but a line end of UTF-16 whose bytes are in the wrong order.
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\u0a00\ud800-\udfff]")
# The objects of other libraries that can stand for a file.
_OBJECTS = {
    "frame": ("pandas", "DataFrame"),
    "pandapower": ("pandapower", "pandapowerNet"),
    "epanet": ("wntr.network", "WaterNetworkModel"),
    "matpower": ("matpowercaseframes", "CaseFrames"),
}


@dataclass(frozen=True)
class Options:
    """What a caller says about a file that does not say it itself. `read_network` documents each."""

    directed: bool = False
    both_ways: str | None = None
    ends: Sequence[str | int] | None = None
    header: bool | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    in_service: str | None = None
    parallel: str | None = None

    def __post_init__(self) -> None:
        if self.both_ways not in (None, *_BOTH_WAYS):
            raise InputError(f"both_ways is {self.both_ways!r}, not one of {', '.join(_BOTH_WAYS)}.")
        if self.directed and self.both_ways not in (None, "arcs"):
            given = keyword("both_ways", repr(self.both_ways))
            raise InputError(f"{keyword('directed')} and {given} contradict each other. Give one.")
        is_listed = isinstance(self.ends, Sequence) and not isinstance(self.ends, str)
        if self.ends and not (is_listed and len(self.ends) == 2):
            raise InputError(f"ends is {self.ends!r}. Give two columns, such as ('from', 'to').")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"{keyword('decimal')} is {self.decimal!r}. Give '.' or ','.")
        for name in ("separator", "encoding", "in_service", "parallel"):
            if (text := getattr(self, name)) is not None and not (isinstance(text, str) and text):
                raise InputError(f"{keyword(name)} is {text!r}. Give a text that is not empty.")

    @property
    def arcs(self) -> bool:
        """Whether the caller says that each row leads one way."""
        return self.directed or self.both_ways == "arcs"


@dataclass(frozen=True)
class Source:
    """A file's name and content, the caller's options, and the sentences that say what was assumed."""

    name: str
    options: Options = field(default_factory=Options)
    accepted: str = READ_FORMATS  # the sentence that says which formats would be read
    kind: str = "text"  # or "workbook", or a key of _OBJECTS
    text: str = ""
    data: bytes = b""  # what the text was decoded from
    book: Any = None  # in place of the text: the bytes of a workbook, or another library's object
    notes: list[str] = field(default_factory=list)

    @property
    def suffix(self) -> str:
        """The suffix in lower case, without its dot or a final .gz."""
        return PurePath(self.name.lower().removesuffix(".gz")).suffix[1:]

    def lines(self) -> Iterator[tuple[int, str]]:
        """The lines that are not blank, stripped, with their numbers."""
        number = 0
        for chunk in self.chunks():
            for line in chunk.split("\n"):
                number += 1
                if stripped := line.strip():
                    yield number, stripped

    def chunks(self) -> Iterator[str]:
        """The text in pieces of whole lines, without the line end between two pieces."""
        start = 0
        while (end := self.text.find("\n", start + _CHUNK)) >= 0:
            yield self.text[start:end]
            start = end + 1
        yield self.text[start:]

    def note(self, sentence: str) -> None:
        """Say what was assumed."""
        self.notes.append(sentence)

    def warn(self, sentence: str) -> None:
        """Say what is probably not meant."""
        self.notes.append(Caution(sentence))

    def fault(self, message: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}, line {line}: {message}" if line else f"{self.name}: {message}")

    def unknown(self, reason: str, line: int | None = None) -> InputError:
        """The error for a file that may be in a format that we do not read."""
        return self.fault(f"{reason} {self.accepted}", line)

    @contextmanager
    def at(self, line: int | None = None, lead: str = "") -> Iterator[None]:
        """Put the place in front of any `InputError` that is raised within."""
        try:
            yield
        except InputError as fault:
            raise self.fault(f"{lead}{fault}", line) from None

    def check_count(self, count: int, limit: int, things: str, line: int | None = None) -> None:
        """Refuse more things than the limit allows, before they are made."""
        if count > limit:
            raise self.fault(f"{count:,} {things} are above the limit of {limit:,}.", line)

    def check_matches(self, pattern: str, limit: int, things: str, spare: int = 0) -> None:
        """Refuse a text that matches a pattern too often. `spare` matches are not of the things counted."""
        most = self.text.count("\n", 0, -1) if pattern.startswith(r"\n") else len(self.text)
        if most > limit + spare and any(islice(re.finditer(pattern, self.text), limit + spare, None)):
            raise self.too_many(limit, things)

    def check_names(self, batches: Iterable[Iterable[str]], others: Iterable[str] = ()) -> None:
        """Refuse more vertices than the limit allows. The batches hold their names, and perhaps `others`."""
        names = set(others)
        most = len(names) + limits.VERTICES
        for batch in batches if len(self.text) > 2 * limits.VERTICES else ():
            names.update(batch)
            if len(names) > most:
                raise self.too_many(limits.VERTICES, "vertices")

    def too_many(self, limit: int, things: str) -> InputError:
        """The error for things that were counted only as far as their limit."""
        return self.fault(f"there are more {things} than the limit of {limit:,}.")

    def check_depth(self, depth: int, line: int | None = None) -> None:
        if depth > limits.NESTING:
            raise self.fault(f"the nesting is deeper than the limit of {limits.NESTING} levels.", line)


def option(name: str, side: str = "") -> str:
    """A keyword or its flag, for a message. The flag of a side table starts with its word: --node-sheet."""
    return keyword(f"{side}_{name}", "").removeprefix(f"{side}_") if side else keyword(name, "")


def advice(on: str) -> str:
    """The sentence that says how to settle a doubt."""
    return {
        "ends": f"Name the two columns of vertices with {option('ends')}.",
        "header": f"Say which with {keyword('header', 'True')} or {keyword('header', 'False')}.",
        "separator": f"{option('separator')} names the separator of the cells.",
        "cells": f"Put quotation marks round a cell that holds the separator, or give {option('separator')}. "
        f"Adjacency lists need {keyword('format', repr('adjlist'))}.",
        "table": f"If it is a table of links after all, give {keyword('format', repr('table'))}.",
        "arcs": f"{keyword('both_ways', repr('link'))} makes them two-way links.",
        "pairs": f"{option('both_ways')} says what such a pair is: 'link' for one two-way link, 'arcs' for "
        "two one-way arcs, or 'parallel' for two parallel links.",
    }[on]


def excerpt(value: object) -> str:
    """A piece of a file, quoted and short enough for a message."""
    text = repr(value[:60] if isinstance(value, str) else value)
    return text if len(text) <= 60 else f"{text[:56]}..."


def load(path: Readable, options: Options | None = None, accepted: str = READ_FORMATS) -> Source:
    """The whole content of a file."""
    source = Source(name_of(path), options or Options(), accepted)
    for kind, (module, name) in _OBJECTS.items():
        # A library that is not loaded has made no object.
        if isinstance(path, getattr(sys.modules.get(module), name, ())):
            return replace(source, name=f"the {name}", kind=kind, book=path)
    with opened(path) as (stream, packed):
        limit = limits.UNPACKED_BYTES if packed else limits.FILE_BYTES
        content = stream.read(limit + 1)
    if len(content) > limit:
        size = "unpacks to more" if packed else "is larger"
        raise source.fault(f"the file {size} than the limit of {limit:,} bytes.")
    if isinstance(content, bytes):
        if content.startswith(_ZIP):
            return replace(source, kind="workbook", book=content)
        source = replace(source, data=content)
        content = _decoded(source)
    text = content.lstrip("\ufeff").removesuffix(_END_OF_DOS_TEXT)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.encode().translate(None, _PLAIN) if text.isascii() else _CONTROL.search(text):
        raise source.unknown(f"this is not a text file, unless {option('encoding')} names its encoding.")
    source.check_count(text.count("\n"), limits.LINES, "lines")
    if not text or text.isspace():
        raise source.fault("the file is empty.")
    return replace(source, text=text)


def _decoded(source: Source) -> str:
    import chardet

    if (encoding := source.options.encoding) is None:
        data, known = source.data.removesuffix(b"\n\x1a"), _UNICODE + _WESTERN
        found = chardet.detect(data, max_bytes=limits.FILE_BYTES, include_encodings=known, compat_names=False)
        if (encoding := found["encoding"]) in _WESTERN:
            source.note(f"{NOT_UTF8} {option('encoding')} names another encoding.")
            if not data.decode(errors="ignore").isascii():
                source.warn(f"{NOT_UTF8} But part of it is, so a name may be read as two. Use one encoding.")
    try:
        return source.data.decode(encoding or "utf-8")
    except LookupError:
        raise source.fault(f"the encoding {encoding!r} is unknown.") from None
    except UnicodeError:
        reason = f"the text is not {encoding}" if encoding else "this is not a text file in a known encoding"
        raise source.unknown(f"{reason}. {option('encoding')} names another.") from None


def name_of(path: Readable) -> str:
    """What messages call a path or a stream."""
    if isinstance(path, str | os.PathLike):
        return os.fspath(path)
    name = getattr(path, "name", None)
    return "standard input" if name == "<stdin>" else name if isinstance(name, str) else "the input"


@contextmanager
def opened(path: Readable) -> Iterator[tuple[Any, bool]]:
    """A stream of the unpacked content, and whether it was packed. The caller's stream is left open."""
    source = Source(name_of(path))
    try:
        with ExitStack() as stack:
            stream: Any = path
            if isinstance(path, str | os.PathLike):
                stream = stack.enter_context(open(path, "rb"))
            elif not hasattr(path, "read"):
                raise InputError(f"{excerpt(path)} is neither a path, an open file nor a pandas DataFrame.")
            if is_binary := isinstance(stream.read(0), bytes):
                stream = io.BufferedReader(_Borrowed(stream))
            # A pipe cannot seek, and may have brought only one byte so far.
            packed = is_binary and stream.peek(2)[:2] in (_GZIP, _GZIP[:1])
            yield stack.enter_context(gzip.GzipFile(fileobj=stream)) if packed else stream, packed
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise source.fault("the gzip data are damaged or cut short.") from None
    except FileNotFoundError:
        raise source.fault(f"there is no such file.{nearest_file(source.name)}") from None
    except OSError as fault:
        raise source.fault(f"the file cannot be read: {fault.strerror or fault}.") from None
    except UnicodeError:
        raise source.fault("the stream is not in the encoding it was opened with. Open it as 'rb'.") from None


class _Borrowed(io.RawIOBase):
    """Anything that can `read`, in a form that can be buffered, and closed without closing it."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._read = getattr(stream, "read1", stream.read)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "Buffer") -> int:
        return io.BytesIO(self._read(len(memoryview(buffer)))).readinto(buffer)


def nearest_file(name: str, others: Iterable[str] = ()) -> str:
    """A sentence that offers the nearest name in the file's folder, or among `others`; else empty."""
    folder, file = os.path.split(name)
    try:
        neighbours = os.listdir(folder or os.curdir)
    except (OSError, ValueError):
        neighbours = []
    return suggestion(file, [*neighbours, *others])
