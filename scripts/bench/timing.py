"""Clocks and memory gauges."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any

PATHLEARN = (sys.executable, "-m", "pathlearn")


def seconds(work: Callable[..., Any], *arguments: Any) -> float:
    began = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - began


def medians(works: Sequence[Callable[[], Any]], rounds: int = 7) -> list[float]:
    """Time the works in turn, round after round, so that the machine's drift hits all alike."""
    times = [[seconds(work) for work in works] for _ in range(rounds + 1)]
    return [statistics.median(column) for column in zip(*times[1:], strict=True)]


def process(command: Sequence[Any], status: int = 0, **options: Any) -> tuple[float, int, str]:
    """Run a command. Return its seconds, its peak memory in bytes, and its output."""
    began = time.perf_counter()
    with subprocess.Popen(
        list(map(str, command)),
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        **options,
    ) as child:
        assert child.stdout is not None
        output = child.stdout.read()
        _, ending, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(ending)
    assert child.returncode == status, f"{command} exited with {child.returncode}"
    unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - began, usage.ru_maxrss * unit, output
