"""Text in any script: DejaVu Sans where it has the letters, and a system font where it has not."""

import functools
import importlib.util
import math
from pathlib import Path

import pygame
import pygame.freetype

from pathlearn.render import theme
from pathlearn.support.text import printable

_MOST_LETTERS, _MEASURING_SIZE = 200, 100
_WIDE_COVERAGE = (
    *("notosanscjksc", "notosanscjkjp", "microsoftyahei", "malgungothic", "nirmalaui"),
    *("pingfangsc", "arialunicodems", "wenquanyizenhei", "droidsansfallback", "unifont"),
)


def text_width(text: str, size: float, bold: bool = False) -> float:
    return size * _width_at_size_one(text, bold)


def size_to_fit(text: str, width: float, least: float, most: float, bold: bool = False) -> float:
    """The largest size, within limits, at which the text is no wider than `width`."""
    return min(most, max(least, 0.999 * width / (text_width(text, 1, bold) or 1)))


def shortened(text: str, size: float, bold: bool, most_width: float) -> str:
    """Make text printable, and end it with an ellipsis where it would be too wide."""
    text = shown = printable(text[:_MOST_LETTERS])
    while len(text) > 1 and (width := text_width(shown, size, bold)) > most_width:
        text = text[: max(min(len(text) - 1, int(len(text) * most_width / width)), 1)]
        shown = f"{text.rstrip()}…"
    return shown


@functools.lru_cache(maxsize=4096)
def lettering(
    text: str, size: float, colour: theme.Colour, bold: bool
) -> tuple[pygame.Surface, int]:
    """The text's picture, and how far down it the baseline is."""
    font = _font(text, max(round(size), 1), bold)
    image = font.render(text, True, colour)
    # Fonts come in whole sizes. Letters that came out too wide would run into their neighbours.
    if image.get_width() > (width := math.ceil(1.03 * text_width(text, size, bold)) + 1):
        image = pygame.transform.smoothscale(image, (width, image.get_height()))
    return image, font.get_ascent()


@functools.lru_cache(maxsize=4096)
def _width_at_size_one(text: str, bold: bool) -> float:
    return _font(text, _MEASURING_SIZE, bold).size(text)[0] / _MEASURING_SIZE


def _font(text: str, size: int, bold: bool) -> pygame.font.Font:
    # A font dies with pygame.quit(), which any other library may call, so none is kept.
    pygame.font.init()
    return pygame.font.Font(font_file(text, bold), size)


def font_file(text: str, bold: bool = False) -> str:
    own = _dejavu(bold)
    if text.isascii() or _covers(own, text):
        return own
    return next((file for file in _system_fonts() if _covers(file, text)), own)


@functools.cache
def _dejavu(bold: bool) -> str:
    # matplotlib ships it, and finding matplotlib's folder does not import it.
    spec = importlib.util.find_spec("matplotlib")
    assert spec is not None and spec.origin is not None
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return str(Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / name)


def _covers(file: str, text: str) -> bool:
    pygame.freetype.init()
    try:
        return None not in pygame.freetype.Font(file, 12).get_metrics(text)
    except (OSError, pygame.error):
        return False


@functools.cache
def _system_fonts() -> list[str]:
    noto = [name for name in pygame.font.get_fonts() if name.startswith(("notosans", "lohit"))]
    files = map(pygame.font.match_font, (*_WIDE_COVERAGE, *sorted(noto)))
    return list(dict.fromkeys(filter(None, files)))
