"""A film as HTML that plays and scrubs by itself, with no widgets, server or kernel."""

import base64
import html
import io
import json
import secrets
from collections.abc import Iterable, Sequence
from string import Template

from PIL import Image, features

MOST_FRAMES = 60
_FRAME_MILLISECONDS = 200

# Where scripts do not run, as in a notebook that is not trusted, the still picture stays.
_PAGE = Template("""\
<div id="$id" style="max-width: ${width}px">
<img src="$still" alt="$title" style="display: block; width: 100%; margin: 0">
<div style="display: none; gap: 0.8em; align-items: center; margin: 0.4em 0">
<button type="button" style="min-width: 4.5em">Play</button>
<input type="range" min="0" max="$last" value="$last" aria-label="$unit" style="flex: 1">
<output style="min-width: 7em; font-variant-numeric: tabular-nums"></output>
</div>
$caption
</div>
<script>
(() => {
  const frames = $frames, labels = $labels, film = document.getElementById("$id");
  const [picture, button, slider, label] = film.querySelectorAll("img, button, input, output");
  let timer = null;
  const show = (i) => {
    [slider.value, picture.src, label.value] = [i, frames[i], labels[i]];
  };
  const pause = () => {
    clearInterval(timer);
    [timer, button.textContent] = [null, "Play"];
  };
  const play = () => {
    if (+slider.value === $last) show(0);
    button.textContent = "Pause";
    timer = setInterval(() => (+slider.value < $last ? show(+slider.value + 1) : pause()), $pace);
  };
  button.onclick = () => (timer ? pause() : play());
  slider.oninput = () => (pause(), show(+slider.value));
  label.value = labels[$last];
  slider.parentNode.style.display = "flex";
})();
</script>
""")


def film_html(frames: Iterable[tuple[int, Image.Image]], unit: str, caption: Sequence[str]) -> str:
    """Each frame comes with its step, or whatever else `unit` names. It opens on the last."""
    labels, pictures, width = [], [], 0
    for moment, image in frames:
        labels.append(f"{unit} {moment:,}")
        pictures.append(_data_address(image))
        width = image.width
    lines = "<br>".join(map(html.escape, caption))
    return _PAGE.substitute(
        id=f"pathlearn-{secrets.token_hex(8)}",
        width=width,
        still=pictures[-1],
        title=html.escape(caption[0]),
        caption=f'<p style="margin: 0.4em 0">{lines}</p>',
        unit=unit,
        last=len(pictures) - 1,
        frames=json.dumps(pictures),
        labels=json.dumps(labels),
        pace=_FRAME_MILLISECONDS,
    )


def _data_address(image: Image.Image) -> str:
    """A notebook keeps its frames, and as WebP they take a fraction of the room."""
    kind, buffer = "webp" if features.check("webp") else "png", io.BytesIO()
    image.save(buffer, kind, quality=80, method=2)
    return f"data:image/{kind};base64,{base64.b64encode(buffer.getvalue()).decode()}"
