"""`hake advise`, from files to the sheet, and the scientist's own text in it."""

import base64
import json
import re
import subprocess
import sys
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import hake
from hake.reporting.pages.sheet import SheetBody
from hake.reporting.planning.jobs import make_jobs
from hake.reporting.planning.notes import read_notes
from hake.reporting.planning.plan import Plan

PNG = base64.b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
)
NAME = "マダラ <b>$5$</b>"


def headings(page):
    return re.findall(r"<h2>(.*?)</h2>", page)


@pytest.fixture(scope="module")
def built(tmp_path_factory, table):
    folder = tmp_path_factory.mktemp("advise")
    table.to_csv(folder / "cod.csv", index=False)
    (folder / "cod.toml").write_text(f'name = "{NAME}"\n[advice]\ntac = {{1985 = 90}}', "utf-8")
    (folder / "cod.md").write_text("# Fishery\nTrawlers.\n# Quality\nOne *old* survey.", "utf-16")
    command = [sys.executable, "-m", "hake", "advise", "cod.csv", "--word", "--catch", "123"]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr
    return folder


def test_the_sheet_has_its_sections_in_order_and_no_lesson(built):
    (path,) = (built / "reports").glob("*-advice.html")
    page = path.read_text("utf-8").partition("<body")[2]
    assert headings(page) == [
        "Advice",
        "Stock development",
        "Catch scenarios",
        "Quality of the assessment",
        "The fishery",
        "Basis of the advice",
        "Provenance",
    ]
    assert page.index("Quality of the") < page.index("<em>old</em>") < page.index("The fishery")
    assert re.findall(r"<b>Figure (\d+)", page) == ["1", "2", "3"]
    assert not re.search("Aims|Andrew|thesis|<pre|<b>[$]|>nan", re.sub(r'"data:.*?"', "", page))
    saved = json.loads((path.with_suffix("") / "results.json").read_bytes())
    assert (saved["report"]["kind"], saved["advice"]["year"]) == ("advice", 1986)
    scenarios = (path.with_suffix("") / "tables" / "table-2.csv").read_text("utf-8-sig").split("\n")
    assert float(scenarios[1].split(",")[1]) == saved["advice"]["catch"]
    assert "Added scenario,123.0" in scenarios[-2]
    with zipfile.ZipFile(path.with_suffix(".docx")) as document:
        assert "Trawlers." in document.read("word/document.xml").decode()
    assert path.with_suffix(".docx").name in (built / "reports" / "index.html").read_text("utf-8")


def test_a_rerun_follows_the_notes_and_keeps_an_edited_word_file(built, tmp_path, quickly):
    def advise(**arguments):
        (sheet,) = hake.advise(built / "cod.csv", out=out, catches=123, **arguments).reports
        return sheet

    out = built / "reports"
    before = advise()
    assert before.state == "unchanged" and before.word.exists()
    (tmp_path / "old.json").write_bytes(before.results.read_bytes())
    before.word.write_bytes(b"the working group's edits")
    notes = (built / "cod.md").read_text("utf-16") + "\n# Background\nSince 1955."
    (built / "cod.md").write_text(notes, "utf-8")
    after = advise(word=True, interim={1985: 150})
    assert after.state == "built" and "Background" in headings(after.page.read_text("utf-8"))
    assert (built / "cod.md").read_text("utf-8") == notes
    assert [path.read_bytes() for path in out.glob("kept/**/*.docx")] == [
        b"the working group's edits"
    ]
    found = hake.compare(tmp_path / "old.json", after.word, out=tmp_path).changes
    changed = {change.item: change for change in found}
    assert (changed["Catch assumed in 1985"].old, changed["Catch assumed in 1985"].new) == (90, 150)
    assert changed["Advised catch"].relative < 0 and "Checksum of your own text" in changed
    # A report on the same stock stands beside the sheet, and neither outdates the other.
    quickly(built / "cod.csv", out=out, models="schaefer", method="state-space")
    assert (out / "results.csv").read_text("utf-8-sig").count(",current,") == 2


def test_awkward_stocks_get_sheets(tmp_path):
    base = replace(hake.load("1.6"), key="", settings={})
    brief = hake.Index("index", np.where(base.years < 1961, base.cpue, np.nan))
    names = ["Year", "Catch (kt)", "B/Bmsy", "調査"]
    stocks = [
        replace(base, name="Unknown", indices=(brief,)),
        replace(base, name="Closed", catch=np.append(base.catch[:-2], [0, 0])),
        replace(base, name="Many", indices=tuple(hake.Index(n, base.cpue) for n in names)),
        replace(base, name="Impossible", settings={"priors": {"K": (1, 0.01)}}),
    ]
    run = hake.advise(*stocks, out=tmp_path, year=1986, jobs=1)
    assert run.passed, run.failures()
    by_year = (run.reports[2].results.parent / "tables" / "table-9.csv").read_text("utf-8-sig")
    assert by_year.startswith("Year,Index: Year,Index: Catch (kt),Index: B/Bmsy,調査\n1955,17.31,")
    unknown, closed, _, impossible = (each.page.read_text("utf-8") for each in run.reports)
    assert "No scenarios are given" in unknown and "No change or limited rule" in closed
    assert "The status is unknown" in impossible


def sections(tmp_path, text):
    (tmp_path / "notes.md").write_text(text, "utf-8")
    found = SheetBody("", keep_summaries=False).sections(read_notes(tmp_path / "notes.md").passages)
    return {str(each.title): str(each.html) for each in found if each.parts}


def test_no_part_of_the_notes_is_lost(tmp_path):
    found = sections(
        tmp_path,
        "---\ntitle: Cod\n---\n# Cod in 2026\nOne.\n\n## 2. THE FISHERY:\n"
        "Two.\n### Quality\nThree.\n"
        "## Seals & *whales*\nFour.\n\n> # Quoted\n\n### Issues relevant for the advice\nFive.\n"
        "## Advice\nSix[^a], at $5 and $6.\n"
        "## The fishery\nSeven.\n```\n# Basis\n```\n[^a]: Eight.",
    )
    assert {title: re.findall(r"[A-Z]\w+", html) for title, html in found.items()} == {
        "Advice": ["Six"],
        "Issues for the advice": ["Five"],
        "Background": ["One"],
        "The fishery": ["Two", "Quality", "Three", "Seven", "Basis"],
        "Seals &amp; <em>whales</em>": ["Four", "Quoted"],
        "Footnotes": ["Eight"],
    }
    assert "$5 and $6" in found["Advice"] and "<h3>Quality</h3>" in found["The fishery"]


def test_the_notes_stay_text_and_fetch_nothing(tmp_path):
    (tmp_path / "my map.png").write_bytes(PNG)
    (html,) = sections(
        tmp_path,
        "<script>alert(1)</script>\n\n<!-- private -->\n\nA <img src=x onerror=y> "
        "[a](javascript:z) [b](https://example.org/b) ![c](https://example.org/c.png) "
        "![d](//example.org/d.png) "
        '![e" onload="f](my%20map.png)\n\n<style>p{}</style>',
    ).values()
    assert set(re.findall(r"<(\w+)", html)) == {"div", "p", "a", "img"}
    sources = re.findall(r'<\w+ [^>]*?(?:src|href)="(.{10})', html)
    assert sources == ["https://ex", "data:image"] and '" onload' not in html
    assert "&lt;script&gt;alert(1)" in html and "private" not in html


def test_notes_in_an_old_code_page_are_read_rightly_or_refused(write):
    western = "Avaliação à 5 °C – “é” Åland"
    assert western in read_notes(write(western, "a.md", "cp1252")).passages[0].html
    for content in ("\nТреска".encode("cp1251"), "\n带鱼".encode("gbk"), b"\nCaf\xc3\xa9 \xe9"):
        with pytest.raises(hake.InputError, match=r"a\.md, line 2: the encoding is unknown"):
            read_notes(write(content, "a.md"))


def test_a_fault_in_one_stocks_notes_fails_that_sheet_alone(tmp_path, write_stocks):
    write_stocks(tmp_path / "all.csv", "Cod", "Ling", "Pout")
    (tmp_path / "COD.md").write_text("![Map](map.png)")
    (tmp_path / "ling.md").write_text("Ling's own.")
    (tmp_path / "all.md").write_text("For the rest.")
    cod, ling, pout = make_jobs(Plan((tmp_path / "all.csv",)), tmp_path / "out", sheets=True)
    assert re.fullmatch(r"COD.md: .*map.png: there is no such file.", cod.subject.problem)
    assert (ling.notes.name, pout.notes.name) == ("ling.md", "all.md")


def test_a_plan_gives_sheets_with_variants(tmp_path, write_stocks):
    write_stocks(tmp_path / "all.csv", "Cod", "Ling")
    (tmp_path / "plan.toml").write_text(
        'stocks = ["all.csv"]\n[advice]\nyear = 1987\n'
        '[variants.base]\n[variants.fox]\nmodel = "fox"'
    )
    jobs = make_jobs(Plan((tmp_path / "plan.toml",)), tmp_path / "out", sheets=True)
    assert [(job.model, job.settings["advice"]) for job in jobs] == 2 * [
        ("schaefer", {"year": 1987}),
        ("fox", {"year": 1987}),
    ]


@pytest.mark.parametrize(
    ("sources", "arguments", "message"),
    [
        ((), {}, "Name a stock"),
        (("joint",), {}, "for stocks of catch and index"),
        (("1.5", "1.6"), {"tac": {1985: 90}}, "is for one stock"),
        (("1.6",), {"method": "dynamic"}, "uses the state-space method"),
        (("1.6",), {"word": True, "results_only": True}, "no Word documents"),
        (("1.6",), {"notes": "absent.md"}, "absent.md: there is no such file"),
    ],
)
def test_bad_usage_is_refused_before_anything_is_written(tmp_path, sources, arguments, message):
    with pytest.raises(hake.InputError, match=message):
        hake.advise(*sources, out=tmp_path / "out", **arguments)
    assert not (tmp_path / "out").exists()


def test_one_tac_cannot_describe_a_table_of_stocks(tmp_path, write_stocks):
    path = write_stocks(tmp_path / "all.csv", "Cod", "Ling")
    (tmp_path / "all.toml").write_text("[advice]\ntac = {1985 = 90}")
    with pytest.raises(hake.InputError, match=r"all\.toml: a TAC.* is for one stock"):
        hake.load(path, stock="Cod")
    (tmp_path / "all.toml").write_text('stock = "Ling"\n[advice]\ntac = {1985 = 90}')
    assert hake.load(path).advice == {"tac": {"1985": 90}}


def test_a_year_given_twice_is_refused(run_hake, tmp_path):
    done = run_hake("advise", "1.6", "--tac", "1985=90", "--tac", "1985=80", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (2, "hake: --tac gives 1985 twice: 90 and 80.\n")
    assert not list(tmp_path.iterdir())
