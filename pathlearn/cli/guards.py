"""Keep a fault in a user's own agent from looking like one of ours."""

import contextlib
from collections.abc import Iterator

from pathlearn.support.errors import InputError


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
