"""Run each lesson in a Jupyter kernel, in an empty folder."""

import nbformat
import pytest
from nbclient import NotebookClient

from scripts.common import ROOT

LESSONS = sorted((ROOT / "examples").glob("*.ipynb"))


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_is_kept_without_outputs_and_runs_without_warnings(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells)

    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in cells for output in cell.outputs]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    page = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
    assert page.count('<input type="range"') >= 2  # Films.
    assert "steps to optimal" in page  # A comparison.
    assert "<progress" not in page
