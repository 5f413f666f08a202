"""How a run's steps are spread over a viewing: slowly at first, when most happens."""

import math

_EVEN_STEPS = 300  # About this many early steps pass at an even pace.


def share_of(step: float, steps: int) -> float:
    """How far along the timeline a step lies."""
    return math.log1p(step / _EVEN_STEPS) / math.log1p(max(steps, 1) / _EVEN_STEPS)


def step_at(share: float, steps: int) -> int:
    return round(_EVEN_STEPS * math.expm1(min(max(share, 0), 1) * math.log1p(steps / _EVEN_STEPS)))


def steps_per_second(step: float, steps: int) -> float:
    """Eight at first, or as many as it takes to see the whole run in about a minute."""
    return max(8, (step + _EVEN_STEPS) * math.log1p(steps / _EVEN_STEPS) / 60)
