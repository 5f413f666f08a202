"""Run the manual. Its `py` and `console` blocks need a screen, a cluster or an install."""

import re
import shlex
import shutil

import pytest

from pathlearn import make_env
from scripts.common import ROOT
from tests.released.interface import exported

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PYTHON = ROOT / "docs" / "python.md"
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@every_page
def test_code_and_commands(page, cli, here):
    shutil.copytree(ROOT / "examples", here / "examples")
    names = {"__name__": "manual"}
    for language, block in re.findall(r"```(\w+)\n(.*?)```", page.read_text("utf-8"), re.S):
        if language == "python":
            exec(block, names)
            if module := re.match(r"# (\w+\.py)\n", block):
                (here / module[1]).write_text(block)
        elif language == "toml":
            (here / "arena.toml").write_text(block)
            assert make_env(here / "arena.toml").unwrapped.optimal_path()
        elif language == "sh":
            for line in block.splitlines():
                program, *arguments = shlex.split(line, comments=True)
                outcome = cli(*arguments)
                assert (program, outcome.status, "failed" in outcome.err) == ("pathlearn", 0, False)


@every_page
def test_links(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_interface_page_lists_every_export():
    sections = dict(re.findall(r"## (\S+)\n(.*?)(?=\n## )", PYTHON.read_text("utf-8"), re.S))
    for name, _ in exported():
        package, _, own = name.rpartition(".")
        assert re.search(rf"`{own}[`(]", sections[package]), name
