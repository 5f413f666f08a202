"""Tell one state of the code from another, so that nothing cached outlives the code behind it."""

import functools
import hashlib
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent


@functools.cache
def source_digest(folder: Path = _PACKAGE) -> str:
    # An editor's lock file can be a dangling link named like the source.
    files = filter(Path.is_file, sorted(folder.rglob("*.py")))
    return hashlib.sha256(b"".join(map(Path.read_bytes, files))).hexdigest()
