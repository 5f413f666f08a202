"""Type aliases shared by the whole package."""

import os
from collections.abc import Hashable
from typing import Any, Literal, TypeAlias

import gymnasium as gym
from numpy.typing import NDArray

Label: TypeAlias = Hashable
FilePath: TypeAlias = str | os.PathLike[str]
Array: TypeAlias = NDArray[Any]

# Gymnasium leaves these open: what they hold depends on the env and its wrappers.
Env: TypeAlias = gym.Env[Any, Any]
Wrapper: TypeAlias = gym.Wrapper[Any, Any, Any, Any]
Space: TypeAlias = gym.Space[Any]
Observation: TypeAlias = Any
Info: TypeAlias = dict[str, Any]

# Keyword arguments by name, and nested plain data as an archive holds it.
Options: TypeAlias = dict[str, Any]
Saved: TypeAlias = dict[str, Any]

# One element of a structured array, whose fields a kernel reads as attributes.
Struct: TypeAlias = Any

# What the value that an agent keeps for each edge means.
Quantity: TypeAlias = Literal["weight", "probability", "mean length", "cost to go"]
