import re
from types import SimpleNamespace

from nbformat import v4

from hake.reporting.pages.body import Body


def test_a_model_cell_shows_unfolded_after_its_equation_and_other_code_does_not():
    printed = v4.new_output("stream", name="stdout", text="its output")
    cells = [
        v4.new_code_cell("setting_up"),
        v4.new_markdown_cell("The equation"),
        v4.new_code_cell("the_model", metadata={"tags": ["model"]}, outputs=[printed]),
        v4.new_code_cell("a_caption", metadata={"tags": ["presentation"]}),
    ]
    body = Body("stock", keep_summaries=True)
    chapter = SimpleNamespace(title="Growth")
    body.add(SimpleNamespace(chapter=chapter, notebook=v4.new_notebook(cells=cells), pictures={}))
    html = str(body.chapters[0].html)
    shown = re.sub(r"(?s)<details.*?</details>|<.*?>", " ", html)
    assert " ".join(shown.split()) == "The equation the_model its output"
    assert html.index("setting_up") < html.index("the_model") < html.index("a_caption")
