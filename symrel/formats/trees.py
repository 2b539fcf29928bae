"""XML and JSON as trees, within the limits. No entity is expanded, no file fetched, and no digit lost."""

import json
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TypeAlias
from xml.parsers import expat

from symrel.formats import limits
from symrel.formats.scalars import scalar
from symrel.formats.source import NOT_UTF8, Source, excerpt

Record: TypeAlias = dict[str, object]

_LONG_NUMBER = re.compile(r"(?<![0-9])[0-9]{100}")
_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([\w.:-]+);")


@dataclass(slots=True)
class Element:
    """An element, and the text that stands directly in it."""

    source: Source
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    def __getitem__(self, name: str) -> str:
        """An attribute that must be there."""
        if name not in self.attributes:
            raise self.source.fault(f"this <{self.tag}> has no {name}.", self.line)
        return self.attributes[name]

    def get(self, name: str, default: str = "") -> str:
        return self.attributes.get(name, default)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def all(self, *path: str) -> list["Element"]:
        """The descendants at the end of a path of tags."""
        found = [self]
        for tag in path:
            found = [child for parent in found for child in parent.children if child.tag == tag]
        return found

    def one(self, tag: str) -> "Element":
        """The child that must be there just once."""
        if len(found := self.all(tag)) != 1:
            raise self.source.unknown(f"this <{self.tag}> needs one <{tag}>, not {len(found)}.", self.line)
        return found[0]


def parse_xml(source: Source, root: str) -> Element:
    """The root element, which must have the tag `root`."""
    source.check_count(source.text.count("<") - source.text.count("</"), limits.ELEMENTS, "elements")
    source.check_matches(r"<(?:edge|link)[\s>/]", limits.EDGES, "edges")
    source.check_matches(r"<node[\s>/]", limits.VERTICES, "vertices")
    top = None
    # The parser follows a file's own declaration. An editor that saves the file anew makes that untrue.
    if source.data and not source.options.encoding:
        with suppress(expat.ExpatError, ValueError, LookupError):
            top = _top_element(source, source.data, 0)
            source.notes[:] = [note for note in source.notes if not note.startswith(NOT_UTF8)]
    text = source.text.lstrip()  # a declaration must come first, but people leave blank lines before it
    skipped = source.text.count("\n", 0, len(source.text) - len(text))
    try:
        top = top or _top_element(source, text, skipped)
    except expat.ExpatError as fault:
        reason = expat.ErrorString(fault.code)
        raise source.fault(f"the XML is not well formed: {reason}.", fault.lineno + skipped) from None
    if top.tag != root:
        raise source.unknown(f"the XML starts with <{top.tag}>, not <{root}>.")
    return top


def _top_element(source: Source, content: bytes | str, skipped: int) -> Element:
    parser = expat.ParserCreate()
    ancestors = [Element(source, "", {}, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(source, tag.rpartition(":")[2], attributes, parser.CurrentLineNumber + skipped)
        source.check_depth(len(ancestors), element.line)
        ancestors[-1].children.append(element)
        ancestors.append(element)

    def refuse_entity(name: str, *_: object) -> None:
        message = f"the file uses the XML entity {excerpt(name)}. Entities are not expanded: write it out."
        raise source.fault(message, parser.CurrentLineNumber + skipped)

    def check_doctype(*_: object) -> None:
        # Once a DTD is named, expat drops unknown entities from attributes without a word.
        if reference := _ENTITY.search(source.text):
            refuse_entity(reference[1])

    parser.StartDoctypeDeclHandler = check_doctype
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: ancestors.pop()
    parser.CharacterDataHandler = lambda piece: ancestors[-1].pieces.append(piece)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    parser.Parse(content, True)
    return ancestors[0].children[0]


def parse_json(source: Source) -> object:
    """The file's value. A key that an object has twice is refused."""
    source.check_count(source.text.count("{") + source.text.count("["), limits.ELEMENTS, "lists and objects")
    source.check_count(source.text.count(","), limits.CELLS, "values")

    def to_dict(pairs: list[tuple[str, object]]) -> Record:
        if len(found := dict(pairs)) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise source.fault(f"an object has the key {excerpt(key)} twice.")
        return found

    try:
        top: object = json.loads(
            source.text,
            parse_float=scalar,
            parse_int=scalar if _LONG_NUMBER.search(source.text) else int,
            object_pairs_hook=to_dict,
        )
    except json.JSONDecodeError as fault:
        raise source.unknown(f"this is not JSON: {fault.msg} (column {fault.colno}).", fault.lineno) from None
    except RecursionError:
        source.check_depth(limits.NESTING + 1)
    level, depth = [top], 0
    while level := [value for value in level if isinstance(value, dict | list)]:
        depth += 1
        source.check_depth(depth)
        level = [inner for value in level for inner in (value.values() if isinstance(value, dict) else value)]
    return top


def lowered(record: Record) -> Record:
    """An object with its keys in lower case. Of two keys that differ only in case, that one counts."""
    return {key.lower(): record.get(key.lower(), value) for key, value in record.items()}


def pop_in_any_case(record: Record, key: str) -> object:
    """Take a key's value out of an object; None if it has none. The key in lower case goes first."""
    spelt = key if key in record else next((name for name in record if name.lower() == key), key)
    return record.pop(spelt, None)
