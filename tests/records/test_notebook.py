"""What a run shows in a notebook."""

import base64
import io
import json
import re

from PIL import Image

import pathlearn


def test_a_film_holds_its_frames_in_order_and_a_name_is_no_markup():
    env = pathlearn.record(pathlearn.make_env("sequence", target="ABC"), "<script>&")
    env.reset(), env.step(1), env.step(2)
    page = env.run._repr_html_()
    lists = re.search(r"frames = (.*), labels = (.*), film", page).groups()
    frames, labels = map(json.loads, lists)
    assert labels == ["step 0", "step 1", "step 2"]
    images = [Image.open(io.BytesIO(base64.b64decode(each.split(",")[1]))) for each in frames]
    assert len({image.tobytes() for image in images}) == 3
    assert f'<img src="{frames[-1]}"' in page
    assert (page.count("<script>"), "http" in re.sub(r'"data:[^"]*"', "", page)) == (1, False)
