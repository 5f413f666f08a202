"""Let work reach a point where it can be saved before Ctrl-C ends it."""

import contextlib
import signal
import threading
from collections.abc import Iterator


@contextlib.contextmanager
def deferred_interrupt() -> Iterator[list[int]]:
    """Yield a list that notes a first and a second Ctrl-C or SIGTERM. A third is not deferred."""
    interrupts: list[int] = []

    def defer(number: int, frame: object) -> None:
        interrupts.append(number)
        if len(interrupts) > 2:
            raise KeyboardInterrupt

    gets_signals = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if gets_signals else ()
    before = {number: signal.signal(number, defer) for number in numbers}
    try:
        yield interrupts
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
