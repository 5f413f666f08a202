"""Stable-Baselines3's algorithms behind the agent interface.

SB3's own `learn` takes whole rollouts, and drops one that is cut short. These adapters hand its
models one step at a time instead, so that a budget is met exactly and a later call carries on.
The tests check that the weights come out the same as from SB3's loop, bit for bit.
"""

from pathlearn.support.errors import missing_extra

try:
    import sb3_contrib  # noqa: F401
except ImportError:
    raise missing_extra("each of ppo, maskable-ppo, dqn and a2c", "rl") from None
