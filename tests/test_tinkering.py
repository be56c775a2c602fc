"""A student can change a chapter's inputs and run on."""

import ast
import re

import nbformat
import pytest

from replib._publish import editions, kernel, sources

# After the last cell, each explorer must still show the model that it was given. A later cell that
# reuses a name would change it under a live slider.
WATCH = """\
from replib.explorers import _drawing as _d
_still, _seen = _d.still, []
_d.still = lambda explorer: _seen.append((explorer, explorer.solve({}).reading)) or _still(explorer)
"""
COMPARE = "assert all(e.solve({}).reading == then for e, then in _seen), 'an explorer has changed'"

chapters = pytest.mark.parametrize("path", sources.notebooks(), ids=lambda path: path.stem)


def written_out(path):
    text = editions.for_reader(path.read_text(encoding="utf-8"), student=False)
    notebook = nbformat.reads(text, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    (inputs,) = [cell for cell in code if "inputs" in cell.metadata.get("tags", ())]
    return notebook, code, inputs


def moved(source, factor):
    """Multiply every number by `factor`. Round it where the line's comment says "whole"."""
    tree, lines = ast.parse(source), source.splitlines()
    for statement in tree.body:
        whole = re.search("#.*whole", "\n".join(lines[statement.lineno - 1 : statement.end_lineno]))
        for node in ast.walk(statement):
            if isinstance(node, ast.Constant) and type(node.value) in {int, float}:
                node.value = round(node.value * factor) if whole else node.value * factor
    return ast.unparse(tree)


def assigned(cell):
    """The names that a cell sets outside its functions and comprehensions."""
    names = set()
    stack = list(ast.parse(cell.source).body)
    while stack:
        node = stack.pop()
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
        elif not isinstance(node, ast.FunctionDef | ast.ClassDef | ast.comprehension):
            stack += ast.iter_child_nodes(node)
    return names


@chapters
def test_the_inputs_are_set_once_in_view_near_the_top(path):
    _, code, inputs = written_out(path)
    assert inputs in code[:3]
    assert "hide-input" not in inputs.metadata.tags
    others = set().union(*(assigned(cell) for cell in code if cell is not inputs))
    assert assigned(inputs) & others == set()
    used = {
        n.id
        for c in code
        if c is not inputs
        for n in ast.walk(ast.parse(c.source))
        if isinstance(n, ast.Name)
    }
    assert assigned(inputs) <= used


@chapters
@pytest.mark.parametrize("factor", [0.75, 1.25])
def test_it_runs_with_its_inputs_moved(path, factor):
    notebook, code, inputs = written_out(path)
    before = [cell.outputs for cell in code]
    inputs.source = moved(inputs.source, factor)
    new = nbformat.v4.new_code_cell
    notebook.cells = [new(WATCH), *code, new(COMPARE)]
    after = [cell.outputs for cell in kernel.execute(nbformat.writes(notebook)).cells[1:-1]]
    assert [o.text for outputs in after for o in outputs if o.get("name") == "stderr"] == []
    assert sum(map(str.__ne__, map(words, before), map(words, after))) >= 2, "little follows"


def words(outputs):
    return "".join(o.get("text") or o.get("data", {}).get("text/markdown", "") for o in outputs)
