"""Keep a run's work safe from Ctrl-C, from a bad folder, and from a faulty agent."""

import contextlib
import signal
from collections.abc import Iterable, Iterator
from pathlib import Path

from pathlearn.support.errors import InputError
from pathlearn.support.files import new_folder, refuse_existing, writing_to


@contextlib.contextmanager
def output_folder(
    out: Path | None, name: str, files: Iterable[str], *, overwrite: bool
) -> Iterator[Path]:
    """Make the folder before the work begins, and take a default one back if it stays empty."""
    folder = out or new_folder(Path("runs", name))
    for file in files:
        refuse_existing(folder / file, overwrite=overwrite)
    with writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
    try:
        yield folder
    finally:
        if out is None:
            with contextlib.suppress(OSError):
                folder.rmdir()
                folder.parent.rmdir()


@contextlib.contextmanager
def deferred_interrupt() -> Iterator[list[int]]:
    """Note a first Ctrl-C, so that the run stops between steps and is saved. A third ends it."""
    interrupts: list[int] = []

    def defer(number: int, frame: object) -> None:
        interrupts.append(number)
        if len(interrupts) > 2:
            raise KeyboardInterrupt

    before = {number: signal.signal(number, defer) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield interrupts
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextlib.contextmanager
def blaming(agent: str) -> Iterator[None]:
    """Report a fault in a user's own agent as one line that says where it is."""
    from pathlearn.experiments.trial import describe

    try:
        yield
    except Exception as error:
        if ":" not in agent or isinstance(error, InputError):
            raise
        raise InputError(f"the agent {agent} failed: {describe(error)}") from None
