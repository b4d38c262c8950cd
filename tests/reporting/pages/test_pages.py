"""A report and the index, as a real browser shows them."""

import dataclasses
import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

import pandas as pd
import pytest

import hake
from hake.reporting.pages.markdown import to_html

NAME = "Cod 4/7d? <b>US$5</b> & *$6*"
MODEL = r"""## The model

With $\hat q$ known,

$$B_{y+1} = B_y + r B_y \left(1 - \frac{B_y}{K}\right) - C_y, \qquad
U_y = \hat q \, \frac{B_y + B_{y+1}}{2} \tag{5.1}$$
"""
SHOWN = """
import pandas as pd
import hake
from hake import show
from hake.checks import Cell, Scorecard
from hake.figures import style

data = hake.load(stock)
show.prose(f"This is {show.text(data.name)}.")

def draw(scale):
    figure, axes = style.subplots()
    axes.plot(data.years, scale * data.catch)
    return figure

show.slider(draw, "Catch.", "A line.", scale=show.Slider("Scale", 1, 3, 1, 2))
show.table(pd.DataFrame({"Name": ["=Æ"], "Share": [1 / 3]}), "Shares.")
show.table(pd.DataFrame([data.catch], columns=data.years), "A wide table.")
show.record(total=data.catch.sum())
cells = [
    Cell("paper", "Table 1", "", "", "r", "0.4", 0.4, "match", ""),
    Cell("paper", "Table 1", "", "", "K", "900", 950.0, "mismatch", ""),
]
show.checks(Scorecard(tuple(cells)))
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory, table, write_notebook, write_stocks, quickly):
    folder = tmp_path_factory.mktemp("pages")
    write_notebook(
        folder / "nb" / "20-first.ipynb",
        "# First chapter\n\nIt opens.",
        ('stock = "1.6"', "parameters"),
        MODEL,
        SHOWN,
        ("## Exercises", "exercise"),
        ("raise ValueError('solutions are not run')", "solution"),
    )
    write_notebook(
        folder / "nb" / "21-ages.ipynb",
        "# Ages",
        "from hake import show\nshow.require(False, 'It needs <catch> at age.')",
    )
    others = write_stocks(folder / "many.csv", *(f"S{n}" for n in range(9, 12)), bad="Tusk")
    quickly(others, out=folder / "out")
    rising = table.assign(catch=table["year"] - 1900, index=table["year"] - 1900)
    return hake.report(
        dataclasses.replace(hake.load(table), name=NAME),
        dataclasses.replace(hake.load(rising), name="Eel"),
        out=folder / "out",
        notebooks=folder / "nb",
        chapters=["first", "ages"],
        models="fox",
        replicates=20,
    )


@pytest.fixture
def visit(browser, tmp_path):
    """Open a page alone in an empty folder, as if e-mailed. Nothing else may be asked for."""
    complaints, pages = [], []

    def open_page(path, width=1280, height=800):
        alone = Path(shutil.copy(path, tmp_path / "alone.html"))
        page = browser.new_page(viewport={"width": width, "height": height}, offline=True)
        pages.append(page)
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on(
            "request", lambda asked: asked.url == alone.as_uri() or complaints.append(asked.url)
        )
        page.goto(alone.as_uri())
        page.evaluate("document.fonts.ready")
        return page

    yield open_page
    for page in pages:
        page.close()
    assert not [text for text in complaints if not str(text).startswith("data:")]


def test_the_summary_fits_one_screen_and_names_show_as_typed(run, visit):
    page = visit(run.reports[0].page)
    assert page.inner_text("h1") == NAME
    assert f"This is {NAME}." in page.inner_text("#chapter-1")
    summary = page.inner_text("#summary")
    for text in ("Advised catch for 1985", "95% interval", "MSY", "Converged", "B below Bmsy"):
        assert text in summary
    box = page.locator("#summary").bounding_box()
    assert box["y"] + box["height"] <= 800


def test_withheld_advice_comes_first_and_is_no_failure(run, visit):
    report = run.reports[1]
    assert report.state == "built"
    assert visit(report.page).inner_text("#summary > header + *") == report.summary.withheld != ""


def test_chapters_are_numbered_with_code_folded_and_no_exercises(run, visit):
    page = visit(run.reports[0].page)
    text = page.inner_text("main")
    assert "Figure 1.1. Catch. Scale: 2." in text
    assert "Table 1.2. A wide table." in text
    assert "Left out: Ages. It needs <catch> at age." in text
    assert "Exercises" not in text
    assert "import pandas" not in text
    page.click("#show-code")
    assert "import pandas" in page.inner_text("main")
    links = page.eval_on_selector_all("#contents a", "all => all.map(a => a.hash.slice(1))")
    assert "section-1.1" in links
    assert all(page.locator(f"[id='{link}']").count() == 1 for link in links)
    assert page.eval_on_selector_all("img", "all => all.every(i => i.naturalWidth && i.alt)")


def test_maths_is_typeset_and_its_brackets_stretch(run, visit):
    page = visit(run.reports[0].page)
    assert "\\frac" not in page.inner_text("main")
    assert page.inner_text(".equation .tag") == "(5.1)"
    fraction = page.locator(".equation mfrac").first.bounding_box()
    bracket = page.locator(".equation mo", has_text="(").first.bounding_box()
    assert bracket["height"] > 0.85 * fraction["height"] > 25


def test_a_table_downloads_at_full_precision(run, visit):
    page = visit(run.reports[0].page)
    with page.expect_download() as waiting:
        page.click("[id='table-1.1'] .download")
    assert pd.read_csv(waiting.value.path()).values.tolist() == [["'=Æ", pytest.approx(1 / 3)]]


def test_nothing_overflows_a_phone_or_the_paper(run, visit):
    for path in (run.index, run.reports[0].page):
        page = visit(path, 360, 740)
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.set_viewport_size({"width": 658, "height": 900})  # A4, less its margins
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.evaluate("document.documentElement.scrollWidth") <= 658
    assert page.locator("details.code:visible, .download:visible, button:visible").count() == 0
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) in range(2, 6)


def test_a_mismatch_is_red_fails_the_run_and_counts_once(run, visit):
    assert not run.passed
    assert [report.mismatches for report in run.reports] == [1, 1]
    verdict = visit(run.index).locator(".hake-verdict")
    assert verdict.inner_text().startswith("2 printed values checked: 1 matching")
    red, green, _ = map(int, re.findall(r"\d+", verdict.evaluate("e => getComputedStyle(e).color")))
    assert red > 3 * green


def test_the_index_sorts_and_filters(run, visit):
    page = visit(run.index)

    def names():
        return page.locator("#stocks tbody tr:visible th").all_inner_texts()

    assert names() == [NAME, "Eel", "S9", "S10", "S11", "Tusk"]
    for _ in range(2):
        page.click("th:has-text('Advised catch') button")
    assert names()[:2] == ["S11", "S10"]
    assert set(names()[-2:]) == {"Eel", "Tusk"}
    page.select_option("[name=status]", "Failed")
    assert names() == ["Tusk"]
    page.select_option("[name=status]", "")
    page.select_option("[name=warnings]", "some")
    assert {"Eel", "Tusk"} <= set(names())
    page.select_option("[name=warnings]", "none")
    assert not {"Eel", "Tusk"} & set(names())
    page.select_option("[name=warnings]", "")
    page.fill("[name=text]", "s1 fox")
    assert names() == ["S11", "S10"]


def test_saved_files_hold_the_provenance_and_no_machine_path(run, table):
    report = run.reports[0]
    results = json.loads(report.results.read_bytes())
    assert results["format"] == 1
    assert results["chapters"]["first"]["total"] == pytest.approx(table["catch"].sum())
    assert hake.load(report.results.parent / "notebooks" / "stock.json").name == NAME
    page = report.page.read_text("utf-8")
    for text in (hake.load(table).checksum, "seed = 1", "replicates = 20", "20-first.ipynb"):
        assert text in page
    roots = [tempfile.gettempdir(), sys.prefix, str(Path(hake.__file__).parent)]
    for file in filter(Path.is_file, run.index.parent.rglob("*")):
        text = re.sub(r"base64,[\w+/=]+", "", file.read_text("utf-8"))
        assert not [root for root in roots if root + "/" in text], file


def test_latex_that_cannot_be_typeset_shows_as_typed():
    assert "<code" in to_html(r"$\nosuchcommand <b>$")
    assert "<b>" not in to_html(r"$\nosuchcommand <b>$")


def test_an_equation_wraps_only_at_a_top_level_gap():
    assert to_html(r"$$a = 1, \qquad b = 2$$").count("<math") == 2
    assert to_html(r"$$\left(a \qquad b\right) \frac{c \qquad d}{e}$$").count("<math") == 1
