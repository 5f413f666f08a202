"""From a file's bytes to its text: unpacking, encodings and line ends."""

import codecs
import contextlib
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from pathlib import Path

from pathlearn.support.errors import InputError, note
from pathlearn.support.limits import check_limit

_OPENING_BYTES = 1 << 15
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,99}encoding\s*=\s*["']([\w.-]+)""")
# Other code pages, read as Western, give runs of accented letters, or symbols within words.
_NOT_WESTERN = re.compile(
    r"[^\0-\x7f]{3}|[ƒ†‡ˆ‰‹›˜¢-¨¬¯±³¶¸¹¼-¾÷ÐÞðþŸ]\w|[^\W\d][ƒ†‡ˆ‰‹›˜¡-¨¬¯±³¶¸¹¼-¿÷ÐÞðþŸ]"
    r"|(?<![A-Za-z])[À-ÿ]{2}(?![A-Za-z])"
)


@contextlib.contextmanager
def reading(path: Path) -> Iterator[None]:
    """Put the file's name on whatever goes wrong while it is read."""
    try:
        yield
    except InputError as error:
        joint = ", " if str(error).startswith("line ") else ": "
        raise InputError(f"{path}{joint}{error}") from None
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path}: the gzip data is truncated or damaged ({error})") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except MemoryError:
        raise InputError(f"{path}: too large for this machine's memory") from None


def extension(path: Path) -> str:
    return Path(path.name.strip().lower().removesuffix(".gz").strip()).suffix


def sibling(path: Path, ending: str, other_ending: str) -> Path | None:
    """Find the file whose name has `other_ending` for `ending`, in any case, gzipped or not."""
    name = path.name.lower().removesuffix(".gz")
    if not name.endswith(ending):
        return None
    wanted = name.removesuffix(ending) + other_ending
    others = sorted(path.parent.iterdir())
    return next((each for each in others if each.name.lower().removesuffix(".gz") == wanted), None)


def read_bytes(path: Path) -> bytes:
    check_limit("unpacked_bytes", path.stat().st_size)
    with path.open("rb") as file:
        packed = file.peek(2).startswith(b"\x1f\x8b")
        if path.is_file() and not packed:
            return file.read()
        stream, unpacked = gzip.GzipFile(fileobj=file) if packed else file, io.BytesIO()
        while block := stream.read(1 << 22):
            check_limit("unpacked_bytes", unpacked.tell() + len(block))
            unpacked.write(block)
    return unpacked.getvalue()


def decode(data: bytes, encoding: str | None = None, *, has_labels: bool = True) -> str:
    """Return text whose lines end in "\\n". Without labels, a wrong code page does no harm."""
    encoding = encoding or _evident_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if encoding and encoding.lower() != "utf-8":
            raise InputError(f"line {line} is not {encoding} text; set --encoding") from None
        text = _from_code_page(data, line) if has_labels else data.decode("latin-1")
    if "\0" in text:
        raise InputError("this is not text: it holds zero bytes (if it is, set --encoding)")
    return _tidied(text)


def begins_with(data: bytes, pattern: bytes) -> bool:
    """Match the first bytes, in any case and any Unicode encoding, and without any zeros."""
    opening = data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return bool(re.match(pattern, opening, re.IGNORECASE | re.DOTALL))


def opening_text(data: bytes, encoding: str | None) -> str:
    """Return the first lines, well enough to tell what kind of text they are."""
    try:
        text = data[:_OPENING_BYTES].decode(
            encoding or _evident_encoding(data) or "utf-8", "replace"
        )
    except (LookupError, ValueError):
        return ""
    return _tidied(text)


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield the lines that are not blank, without holding them all."""
    number, counted_to = 1, 0
    for match in re.finditer(r"[^\n]+", text):
        number, counted_to = number + text.count("\n", counted_to, match.start()), match.start()
        if not match[0].isspace():
            yield number, match[0]


def _tidied(text: str) -> str:
    """Drop a byte-order mark and DOS's end-of-file mark, and end every line alike."""
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(min(len(data), 2000) / 16, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _XML_DECLARATION.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None


def _from_code_page(data: bytes, line: int) -> str:
    text = data.decode("cp1252", errors="replace")
    if "\ufffd" not in text and not _NOT_WESTERN.search(text):
        note(f"line {line} is not UTF-8; read the file as Windows-1252 (change with --encoding)")
        return text
    import charset_normalizer

    guess = charset_normalizer.from_bytes(data[: 1 << 16]).best()
    hint = f" (perhaps {guess.encoding})" if guess else ""
    raise InputError(
        f"line {line} is not UTF-8, and the file does not name its code page; set --encoding{hint}"
    )
