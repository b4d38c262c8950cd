"""The chapters are literate: the student sees the model, and the presentation is folded away."""

import ast
import re
import statistics
import symtable

import nbformat
import pytest

from hake import resources

NOTEBOOKS = {
    path.stem: nbformat.read(path, as_version=4)
    for path in sorted(resources.notebooks_path().glob("*.ipynb"))
    if "advice-sheet" not in path.stem  # a document, with no lesson in it
}
FOLDED = {"presentation", "solution"}


def tags(cell):
    return set(cell.metadata.get("tags", ()))


@pytest.fixture(params=NOTEBOOKS)
def cells(request):
    found = NOTEBOOKS[request.param].cells
    assert any("model" in tags(cell) for cell in found)
    return found


def code(cells, tag=None):
    return [c for c in cells if c.cell_type == "code" and (tag is None or tag in tags(c))]


def visible(cells):
    return [cell for cell in code(cells) if not tags(cell) & FOLDED]


def length(cell):
    return sum(bool(line.strip()) for line in cell.source.splitlines())


def nodes(cells):
    return [node for cell in cells for node in ast.walk(ast.parse(cell.source))]


def defined(cells):
    """The global names that the cells bind."""
    tables = (symtable.symtable(cell.source, "cell", "exec") for cell in cells)
    symbols = (symbol for table in tables for symbol in table.get_symbols())
    return {s.get_name() for s in symbols if s.is_assigned() or s.is_imported()}


def used(cell):
    """The global names that a cell reads, in its functions too."""
    tables, names = [symtable.symtable(cell.source, "cell", "exec")], set()
    while tables:
        table = tables.pop()
        tables += table.get_children()
        names |= {s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced()}
    return names


def test_prose_outweighs_the_visible_code(cells):
    prose = " ".join(cell.source for cell in cells if cell.cell_type == "markdown")
    words = re.findall(r"[A-Za-z][\w'-]*", re.sub(r"(?s)\$\$.*?\$\$|\$.*?\$", " ", prose))
    lengths = [length(cell) for cell in visible(cells)]
    assert len(words) >= 6 * sum(lengths)
    assert statistics.median(lengths) <= 8


def test_model_cells_are_short_and_check_the_package(cells):
    models = code(cells, "model")
    assert any(isinstance(node, ast.Assert) for node in nodes(models))
    for cell in models:
        assert length(cell) <= 16, cell.source
        assert not used(cell) & {"show", "words", "print"}, cell.source


def test_presentation_is_kept_apart_and_folded_under_a_comment(cells):
    for cell in code(cells):
        folded = bool(tags(cell) & FOLDED)
        assert cell.metadata.get("jupyter", {}).get("source_hidden", False) == folded, cell.source
        if folded:
            assert cell.source.startswith("# ") and "model" not in tags(cell), cell.source
        else:
            assert set(re.findall(r"\bshow\.(\w+)", cell.source)) <= {"require"}, cell.source


def test_visible_cells_need_nothing_from_folded_ones(cells):
    hidden = defined(code(cells)) - defined(visible(cells))
    for cell in visible(cells):
        assert not used(cell) & hidden, cell.source


def test_folded_cells_leave_the_models_functions_alone(cells):
    trees = [ast.parse(cell.source) for cell in code(cells, "model")]
    functions = {n.name for tree in trees for n in tree.body if isinstance(n, ast.FunctionDef)}
    assert not functions & defined(cell for cell in code(cells) if tags(cell) & FOLDED)


def test_imports_come_from_the_packages_and_not_from_inside_them(cells):
    found = nodes(code(cells))
    modules = {node.module for node in found if isinstance(node, ast.ImportFrom)}
    modules |= {name.name for node in found if isinstance(node, ast.Import) for name in node.names}
    assert not [name for name in modules if re.match(r"hake\.\w+\.", name)]


def test_solutions_build_on_the_model_code(cells):
    taught = defined(code(cells, "model"))
    for cell in code(cells, "solution"):
        assert used(cell) & taught, cell.source
