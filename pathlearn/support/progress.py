"""A progress bar for long calls, in a terminal or a notebook. Anywhere else it is silent."""

import contextlib
import html
import importlib
import sys
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar

from pathlearn.support.text import printable

Show = Callable[[int, int | None], None]

_SECONDS_BETWEEN_UPDATES = 0.3
_is_showing = ContextVar("is_showing", default=False)


@contextlib.contextmanager
def progress(title: str) -> Iterator[Show]:
    """Yield a function that takes what is done, and the total if that is known.

    The bar goes away at the end. Of nested bars, only the outermost is drawn.
    """
    bar = _notebook_bar if in_notebook() else _terminal_bar if sys.stderr.isatty() else None
    if bar is None or _is_showing.get():
        yield lambda done, total: None
        return
    token = _is_showing.set(True)
    try:
        with bar(printable(title)) as show:
            yield show
    finally:
        _is_showing.reset(token)


def in_notebook() -> bool:
    """Is this a kernel of Jupyter or Colab? Such a kernel has already imported IPython."""
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


@contextlib.contextmanager
def _terminal_bar(title: str) -> Iterator[Show]:
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TextColumn("{task.fields[count]}"),
        bars.TimeElapsedColumn(),
    )
    with bars.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(title, total=None, count="")
        yield lambda done, total: bar.update(
            task, completed=done, total=total, count=_count(done, total)
        )


@contextlib.contextmanager
def _notebook_bar(title: str) -> Iterator[Show]:
    """Plain HTML, which needs no widgets. A call that ends quickly shows nothing."""
    handle = importlib.import_module("IPython.display").DisplayHandle()
    drawn_at, is_drawn = time.monotonic(), False

    def show(done: int, total: int | None) -> None:
        nonlocal drawn_at, is_drawn
        if time.monotonic() - drawn_at >= _SECONDS_BETWEEN_UPDATES:
            share = f' value="{done}" max="{total}"' if total else ""
            count = _count(done, total)
            bar = f"{html.escape(title)} <progress{share}></progress> {count}"
            draw = handle.update if is_drawn else handle.display
            draw({"text/html": bar, "text/plain": f"{title}: {count}"}, raw=True)
            drawn_at, is_drawn = time.monotonic(), True

    try:
        yield show
    finally:
        if is_drawn:
            handle.update({"text/html": "", "text/plain": ""}, raw=True)


def _count(done: int, total: int | None) -> str:
    return f"{done:,}" if total is None else f"{done:,} of {total:,}"
