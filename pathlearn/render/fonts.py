"""Text in any script: DejaVu Sans where it has the letters, and a system font where it has not."""

import functools
import importlib.util
from pathlib import Path
from typing import Any

import pygame
import pygame.freetype

from pathlearn.render import theme
from pathlearn.support.text import printable

_WIDE_COVERAGE = (
    *("notosanscjksc", "notosanscjkjp", "microsoftyahei", "malgungothic", "nirmalaui"),
    *("pingfangsc", "arialunicodems", "wenquanyizenhei", "droidsansfallback", "unifont"),
)


@functools.lru_cache(maxsize=4096)
def lettering(text: str, size: int, colour: theme.Colour, bold: bool = False) -> pygame.Surface:
    text = printable(text)
    pygame.font.init()
    # A font dies with pygame.quit(), which any other library may call, so none is kept.
    font = pygame.font.Font(font_file(text, bold), size)
    return font.render(text or " ", True, colour)


def write(
    surface: pygame.Surface,
    text: str,
    size: int,
    colour: theme.Colour = theme.INK,
    *,
    bold: bool = False,
    most_width: float | None = None,
    backing: theme.Colour | None = None,
    **anchor: Any,
) -> pygame.Rect:
    """Write text at an anchor such as `center=(x, y)`, cut short if it is too wide."""
    text = text[:200]
    image = lettering(text, size, colour, bold)
    while most_width is not None and image.get_width() > most_width and len(text) > 1:
        text = (
            text[: min(len(text) - 1, int(len(text) * most_width / image.get_width()))] or text[0]
        )
        image = lettering(f"{text}…", size, colour, bold)
    place = image.get_rect(**anchor)
    if backing is not None:
        pygame.draw.rect(surface, backing, place.inflate(6, 0), border_radius=4)
    surface.blit(image, place)
    return place


def font_file(text: str, bold: bool = False) -> str:
    # matplotlib ships DejaVu; finding its folder does not import it.
    spec = importlib.util.find_spec("matplotlib")
    assert spec is not None and spec.origin is not None
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    own = str(Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / name)
    if text.isascii() or _covers(own, text):
        return own
    return next((file for file in _system_fonts() if _covers(file, text)), own)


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
