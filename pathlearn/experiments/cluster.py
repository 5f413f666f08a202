"""A Dask cluster as a pool of workers, which says so when it has none or is lost."""

import logging
from concurrent.futures import Executor

from pathlearn.support.errors import InputError, missing_extra

_TIMEOUT_SECONDS = 10
_log = logging.getLogger(__name__)


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise missing_extra("--scheduler", "cluster") from None
        self._address, self._had_workers = address, True
        try:
            self._client = Client(address, timeout=_TIMEOUT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        # The client would log pages of tracebacks for a loss that `slots` reports in a line.
        logging.getLogger("distributed.client").addFilter(_drop)

    def slots(self) -> int:
        """How many trials can run at once. With no workers, one waits for the first to join."""
        try:
            threads = sum(self._client.nthreads().values())
        except Exception:  # Which one depends on how far the client has got in reconnecting.
            raise InputError(
                f"lost the Dask scheduler at {self._address}; finished runs are saved, "
                "and the same command resumes on any scheduler"
            ) from None
        if self._had_workers and not threads:
            _log.warning("Waiting for workers: none has joined the scheduler at %s.", self._address)
        self._had_workers = threads > 0
        return max(threads, 1)

    def executor(self) -> Executor:
        pool: Executor = self._client.get_executor(pure=False)
        return pool

    def close(self) -> None:
        try:
            self._client.close()
        finally:
            logging.getLogger("distributed.client").removeFilter(_drop)


def _drop(record: logging.LogRecord) -> bool:
    return False
