"""Run trials here, in local processes or on a Dask cluster, and yield each as it ends."""

import collections
import contextlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from multiprocessing.connection import Connection

from pathlearn.experiments.cluster import Cluster
from pathlearn.experiments.lineup import AgentSpec
from pathlearn.experiments.trial import Protocol, Trial, failure, run_trials, run_trials_elsewhere

Job = tuple[AgentSpec, int]
"""An agent and a seed."""

_BATCH_SECONDS, _LARGEST_BATCH, _SECONDS_BETWEEN_CHECKS = 0.5, 100, 2
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def usable_cores() -> int:
    """Those that this process's affinity and its container's quota leave it."""
    from joblib import cpu_count

    return int(cpu_count())


def trials_of(
    protocol: Protocol, jobs: list[Job], processes: int, scheduler: str | None
) -> Generator[Trial, None, None]:
    if scheduler is None and processes == 1:
        for agent, seed in jobs:
            yield from run_trials(protocol, agent, [seed])
    elif jobs:
        agents = {agent.label: agent for agent, _ in jobs}
        packed = {label: agent.packed() for label, agent in agents.items()}
        with contextlib.closing(Cluster(scheduler) if scheduler else _Processes(processes)) as pool:
            yield from _dispatch(pool, protocol, [(packed[a.label], seed) for a, seed in jobs])


class _Processes:
    def __init__(self, count: int) -> None:
        self._count = count
        # Only this process holds the second end, so every system closes it when this one dies.
        self._lifeline = multiprocessing.Pipe(duplex=False)

    def slots(self) -> int:
        return self._count

    def executor(self) -> Executor:
        """The same pool each time, or a new one if a worker has died."""
        from joblib.externals.loky import get_reusable_executor

        pool: Executor = get_reusable_executor(
            self._count, env=_ONE_THREAD, initializer=_serve, initargs=self._lifeline[:1]
        )
        return pool

    def close(self) -> None:
        self.executor().shutdown(kill_workers=True)  # type: ignore[call-arg]
        for end in self._lifeline:
            end.close()


def _serve(lifeline: Connection) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""

    def watch() -> None:
        with contextlib.suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _dispatch(pool: _Processes | Cluster, protocol: Protocol, jobs: list[Job]) -> Iterator[Trial]:
    """Short trials go in batches. Those lost with a worker run again alone, to find the culprit."""
    waiting, suspects = collections.deque(jobs), collections.deque[Job]()
    running: dict[Future[list[Trial]], tuple[AgentSpec, list[int]]] = {}
    seconds: dict[str, float] = {}
    is_probing = False

    def submit(agent: AgentSpec, seeds: list[int]) -> None:
        future = pool.executor().submit(run_trials_elsewhere, protocol, agent, seeds)
        running[future] = agent, seeds

    while waiting or suspects or running:
        slots = pool.slots()
        if suspects and not running:
            agent, seed = suspects.popleft()
            submit(agent, [seed])
            is_probing = True
        while waiting and not (suspects or is_probing) and len(running) < 2 * slots:
            agent, seeds = waiting[0][0], list[int]()
            affordable = _BATCH_SECONDS / seconds.get(agent.label, _BATCH_SECONDS)
            size = max(min(affordable, _LARGEST_BATCH, len(waiting) / (2 * slots)), 1)
            while waiting and waiting[0][0] is agent and len(seeds) < int(size):
                seeds.append(waiting.popleft()[1])
            submit(agent, seeds)

        for future in wait(running, _SECONDS_BETWEEN_CHECKS, FIRST_COMPLETED).done:
            agent, seeds = running.pop(future)
            try:
                trials = future.result()
            except Exception as error:  # Each pool has its own.
                pool.slots()  # If the whole cluster is gone, this trial is not to blame.
                if is_probing:
                    yield failure(agent, seeds[0], f"its worker died ({type(error).__name__})")
                else:
                    suspects.extend((agent, seed) for seed in seeds)
            else:
                # Scoring takes about as long again as learning.
                longest = max(each.result["seconds"] or 0 for each in trials)
                seconds[agent.label] = 0.005 + 2 * longest
                yield from trials
            is_probing = False
