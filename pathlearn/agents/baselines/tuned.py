"""The baselines' settings, as `python -m scripts.tune` found them."""

import json
from importlib import resources
from typing import Any

# `reward_scale` multiplies the unit-free rewards; `horizon` is the steps that a schedule spans.
NETWORK_DEFAULTS = {"gamma": 1.0, "reward_scale": 0.1, "net_arch": [64, 64], "horizon": 15_000}


def tuned_settings(agent: str) -> dict[str, Any]:
    text = resources.files(__package__).joinpath("tuned.json").read_text(encoding="utf-8")
    return dict(json.loads(text)[agent])


def network_settings(agent: str) -> dict[str, Any]:
    return NETWORK_DEFAULTS | tuned_settings(agent)
