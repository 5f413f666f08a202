"""A world that cannot fit is refused, with no attempt to build it."""

import sys

import pytest

from tests.helpers import python

CODE = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)
import gymnasium as gym, numpy as np
from pathlearn import InputError, make_env

huddle = np.vstack([np.random.default_rng(0).random((8000, 2)), [[1e6, 1e6]]])
for world, options in [
    ("arena", {"size": 1999}),
    ("arena", {"bounds": [0, 0, 100, 100], "spacing": 1, "threshold": 1000}),
    ("arena", {"places": huddle, "threshold": 2}),
    ("sequence", {"target": [str(number) for number in range(3000)]}),
    ("maze", {"size": 4000}),
    ("maze", {"observation": "window", "radius": 10**5}),
    ("bridge", {"size": 4000}),
    ("random", {"size": 10**7}),
    (np.zeros((300, 300)), {"schedule": [{"at": at, "block": []} for at in range(10**4)]}),
    (np.zeros((4096, 4096), bool), {"moves": 8}),
]:
    try:
        make_env(world, **options)
    except InputError as error:
        print(error)
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
def test_under_a_cap_of_4_gb():
    *errors, peak_kilobytes = python(CODE).splitlines()
    assert len(errors) == 10
    assert all("GB of memory" in error for error in errors)
    assert int(peak_kilobytes) < 1e6
