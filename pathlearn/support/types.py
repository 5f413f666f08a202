"""Type aliases shared by the whole package."""

import os
from collections.abc import Hashable
from typing import Any, Literal, TypeAlias

from numpy.typing import NDArray

Label: TypeAlias = Hashable
FilePath: TypeAlias = str | os.PathLike[str]
Array: TypeAlias = NDArray[Any]
# What the value that an agent keeps for each edge means.
Quantity: TypeAlias = Literal["weight", "probability", "mean length", "cost to go"]
