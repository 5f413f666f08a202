"""Run trials here, in local processes or on a Dask cluster, and yield each as it ends."""

import collections
import contextlib
import os
import signal
import threading
import time
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import Any

from pathlearn.experiments.trial import AgentSpec, Protocol, failure, run_trials
from pathlearn.support.errors import InputError, missing_extra

Trial = tuple[AgentSpec, int]
_BATCH_SECONDS, _LARGEST_BATCH = 0.5, 100
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def results_of(
    protocol: Protocol, trials: list[Trial], jobs: int, scheduler: str | None
) -> Generator[dict[str, Any], None, None]:
    if scheduler is None and jobs == 1:
        for entrant, seed in trials:
            yield from run_trials(protocol, entrant, [seed])
    elif trials:
        with contextlib.closing(_Cluster(scheduler) if scheduler else _Processes(jobs)) as pool:
            yield from _dispatch(pool, protocol, trials)


class _Processes:
    def __init__(self, jobs: int) -> None:
        self.slots = jobs

    def executor(self) -> Executor:
        """The same pool each time, or a new one if a worker has died."""
        from joblib.externals.loky import get_reusable_executor

        pool: Executor = get_reusable_executor(
            self.slots, env=_ONE_THREAD, initializer=_serve, initargs=(os.getpid(),)
        )
        return pool

    def close(self) -> None:
        self.executor().shutdown(kill_workers=True)  # type: ignore[call-arg]


class _Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise missing_extra("--scheduler", "cluster") from None
        try:
            self._client = Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None

    @property
    def slots(self) -> int:
        return max(sum(self._client.nthreads().values()), 1)

    def executor(self) -> Executor:
        pool: Executor = self._client.get_executor(pure=False)
        return pool

    def close(self) -> None:
        self._client.close()


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _dispatch(
    pool: _Processes | _Cluster, protocol: Protocol, trials: list[Trial]
) -> Iterator[dict[str, Any]]:
    """Short trials go in batches. Those lost with a worker run again alone, to find the culprit."""
    waiting, suspects = collections.deque(trials), collections.deque[Trial]()
    running: dict[Future[list[dict[str, Any]]], tuple[AgentSpec, list[int]]] = {}
    seconds: dict[str, float] = {}
    is_probing = False
    while waiting or suspects or running:
        if suspects and not running:
            entrant, seed = suspects.popleft()
            running[pool.executor().submit(run_trials, protocol, entrant, [seed])] = entrant, [seed]
            is_probing = True
        slots = pool.slots
        while waiting and not (suspects or is_probing) and len(running) < 2 * slots:
            entrant, seeds = waiting[0][0], list[int]()
            affordable = _BATCH_SECONDS / seconds.get(entrant.label, _BATCH_SECONDS)
            size = max(min(affordable, _LARGEST_BATCH, len(waiting) / (2 * slots)), 1)
            while waiting and waiting[0][0] is entrant and len(seeds) < int(size):
                seeds.append(waiting.popleft()[1])
            running[pool.executor().submit(run_trials, protocol, entrant, seeds)] = entrant, seeds

        for future in wait(running, timeout=5, return_when=FIRST_COMPLETED).done:
            entrant, seeds = running.pop(future)
            if (error := future.exception()) is None:
                # Scoring takes about as long again as learning.
                seconds[entrant.label] = 0.005 + 2 * max(
                    each["seconds"] or 0 for each in future.result()
                )
                yield from future.result()
            elif is_probing:
                yield failure(entrant, seeds[0], f"its worker died ({type(error).__name__})")
            else:
                suspects.extend((entrant, seed) for seed in seeds)
            is_probing = False
