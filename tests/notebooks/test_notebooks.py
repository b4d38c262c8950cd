"""Every shipped notebook: its structure, and a run from top to bottom with its solutions."""

import ast
import itertools
import re

import nbformat
import pytest

from hake import resources
from hake.core.serialise import MIME
from hake.reporting.kernels.kernel import Kernel
from hake.reporting.kernels.workers import Pool
from hake.reporting.lab import START
from hake.reporting.pages.markdown import to_html
from hake.reporting.planning.kinds import KINDS

# The advice sheet is no lesson. tests/reporting/test_advise.py runs it.
FILES = sorted(f for f in resources.notebooks_path().glob("*.ipynb") if "-sheet" not in f.name)
WIDGET = "application/vnd.jupyter.widget-view+json"


@pytest.fixture(params=FILES, ids=lambda path: path.stem)
def notebook(request):
    return nbformat.read(request.param, as_version=4)


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", ())]


def test_it_is_valid_and_committed_without_outputs(notebook):
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    assert notebook.metadata.kernelspec.name == "python3"
    assert set(notebook.metadata.hake.reports) <= set(KINDS)


def test_it_opens_with_a_title_and_its_aims(notebook):
    opening = notebook.cells[0].source
    assert re.match(r"# [^\d\n]", opening)
    assert 2 <= len(re.findall(r"(?m)^[-*] ", opening.partition("**Aims.**")[2])) <= 4


def test_its_parameters_are_plain_values(notebook):
    (cell,) = tagged(notebook, "parameters")
    lines = ast.parse(cell.source).body
    values = {line.targets[0].id: ast.literal_eval(line.value) for line in lines}
    if "stock" in notebook.metadata.hake.reports:
        assert {"stock", "model"} <= values.keys()


def test_it_ends_with_two_or_three_exercises_with_folded_solutions(notebook):
    heading = tagged(notebook, "exercise")[0]
    assert heading.source.startswith("## Exercises")
    tags = [cell.metadata.get("tags") for cell in notebook.cells[notebook.cells.index(heading) :]]
    assert all(tag in (["exercise"], ["solution"]) for tag in tags)
    assert list(itertools.pairwise(tags)).count((["exercise"], ["solution"])) in (2, 3)
    assert all(cell.metadata.jupyter.source_hidden for cell in tagged(notebook, "solution"))


def test_its_maths_can_be_typeset(notebook):
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            assert "bad-maths" not in to_html(cell.source), cell.source


def test_the_first_notebook_links_to_every_chapter():
    text = (resources.notebooks_path() / START).read_text("utf-8")
    linked = set(re.findall(r"\]\(([\w-]+\.ipynb)\)", text)) - {"14-advice-sheet.ipynb"}
    assert linked == {f.name for f in FILES} - {START}


@pytest.fixture(scope="module")
def pool():
    workers = Pool()
    yield workers
    workers.close()


AS_IN_JUPYTERLAB = "__import__('os').environ.pop('HAKE_REPORT');"
# Move each slider to both its ends, and back.
SLIDE = """
import ipywidgets
from ipywidgets.widgets.widget import _instances

for _widget in list(_instances.values()):
    if isinstance(_widget, ipywidgets.IntSlider | ipywidgets.FloatSlider):
        for _value in (_widget.min, _widget.max, _widget.value):
            _widget.value = _value
ipywidgets.Widget.close_all()
"""


def test_it_runs_with_its_sliders_and_solutions(notebook, pool, tmp_path):
    notebook.cells.insert(0, nbformat.v4.new_code_cell(AS_IN_JUPYTERLAB))
    notebook.cells.append(nbformat.v4.new_code_cell(SLIDE))
    with pool.borrow(Kernel) as kernel, kernel.limit(900):
        kernel.run(notebook, {}, tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert not [f"{out.ename}: {out.evalue}" for out in outputs if out.output_type == "error"]
    assert not [out.text for out in outputs if out.output_type == "stream"], "printed or warned"
    assert any(WIDGET in output.data for output in outputs), "no slider"
    assert all(cell.outputs for cell in tagged(notebook, "solution") if cell.cell_type == "code")
    for output in outputs:
        assert "bad-maths" not in to_html(output.data.get("text/markdown", ""))


def test_the_data_chapter_shows_an_indexs_timing_and_later_values(pool, write):
    rows = "".join(f"{year},100,{2030 - year},7\n" for year in range(2010, 2020))
    file = write(f"year,catch,survey,survey month\n{rows}2020,,12,7\n")
    notebook = nbformat.read(resources.notebooks_path() / "01-data.ipynb", as_version=4)
    with pool.borrow(Kernel) as kernel, kernel.limit(900):
        kernel.run(notebook, {"stock": str(file)}, file.parent)
    shown = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", ())]
    table = next(data[MIME]["csv"] for data in shown if MIME in data)
    assert table.splitlines()[-1] == "2020,,12.0,"
    assert any("is taken 54" in data.get("text/markdown", "") for data in shown)
