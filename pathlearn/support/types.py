"""Type aliases shared by the whole package."""

import os
from collections.abc import Hashable
from typing import Any, TypeAlias

from numpy.typing import NDArray

Label: TypeAlias = Hashable
FilePath: TypeAlias = str | os.PathLike[str]
Array: TypeAlias = NDArray[Any]
