"""Parse XML and JSON under the limits on nesting, and with no XML entities."""

import json
import re
from collections.abc import Callable
from typing import Any
from xml.parsers import expat

import numpy as np

from pathlearn.support.errors import InputError
from pathlearn.support.limits import check_limit


def check_nesting(text: str) -> None:
    """Refuse brackets so deep that a recursive parser would overflow its stack."""
    unquoted = re.sub(r'"(?:[^"\\\n]|\\.)*+"?', "", text)
    marks = np.frombuffer(unquoted.encode(errors="replace"), np.uint8)
    marks = marks[np.isin(marks, list(b"([{)]}"))]
    steps = np.where(np.isin(marks, list(b"([{")), np.int32(1), np.int32(-1))
    check_limit("nesting", int(steps.cumsum(dtype=np.int32).max(initial=0)))


def parse_json(text: str) -> Any:
    check_nesting(text)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        cause = error.msg.replace("Extra data", "a second JSON value begins; put them in one list")
        raise InputError(f"line {error.lineno}, column {error.colno}: {cause}") from None
    except ValueError as error:
        raise InputError(str(error)) from None


def walk_xml(
    text: str,
    start: Callable[[str, dict[str, str], int], object] = lambda *_: None,
    end: Callable[[str], object] = lambda _: None,
    characters: Callable[[str], object] = lambda _: None,
) -> None:
    """Call `start` with each element's tag, attributes and line, and `end` with its tag."""
    body = text.lstrip()
    blank_lines = text.count("\n", 0, len(text) - len(body))
    parser = expat.ParserCreate()
    parser.buffer_text = True
    depth = deepest = 0

    def enter(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, deepest
        if (depth := depth + 1) > deepest:
            check_limit("nesting", deepest := depth)
        start(tag, attributes, parser.CurrentLineNumber + blank_lines)

    def leave(tag: str) -> None:
        nonlocal depth
        depth -= 1
        end(tag)

    def refuse_entity(*_: object) -> None:
        raise InputError(f"line {parser.CurrentLineNumber}: XML entity declarations are refused")

    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.CharacterDataHandler, parser.EntityDeclHandler = characters, refuse_entity
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        raise InputError(
            f"line {error.lineno + blank_lines}, column {error.offset + 1}: "
            f"malformed XML ({expat.ErrorString(error.code)})"
        ) from None
