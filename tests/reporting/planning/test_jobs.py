"""What is asked for becomes the right jobs, or is refused before anything runs."""

import dataclasses
import functools
import json
import re
import tomllib
from pathlib import PureWindowsPath
from unittest import mock

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hake
from hake import InputError, resources
from hake.joint.read import loader as joint
from hake.production.read.builtin import BUILT_IN
from hake.reporting.lab import copy_notebooks
from hake.reporting.names import safe_name
from hake.reporting.planning.chapters import find_chapters
from hake.reporting.planning.jobs import make_jobs
from hake.reporting.planning.plan import Plan


def jobs(*stocks, **settings):
    return make_jobs(Plan.of({"stocks": stocks} | settings), resources.data_path())


def test_no_names_means_every_built_in_report():
    found = {(job.subject.key, job.model) for job in jobs()}
    stocks = {(key, model) for key in BUILT_IN for model in ("schaefer", "fox")}
    others = {(key, "") for key in ("joint", "standardisation", "hake-2006", "lobster-2010")}
    assert found == stocks | others


def test_a_model_or_a_chapter_narrows_the_built_in_reports():
    assert [(j.subject.key, j.model) for j in jobs(models=("fox",))] == [
        (key, "fox") for key in BUILT_IN
    ]
    assert {job.subject.key for job in jobs(chapters=("lobster-omp",))} == {"lobster-2010"}
    assert {c.file for job in jobs(chapters=("03-dynamic",)) for c in job.chapters} == {
        "03-dynamic.ipynb"
    }


@pytest.mark.parametrize(
    ("sources", "settings", "message"),
    [
        (["1.7"], {}, r"Did you mean '1\.[56]'"),
        (["lobster"], {}, "Did you mean 'lobster-2010'"),
        (["1.6", "missing.csv"], {}, "no such file"),
        (["1.6"], {"models": "foxx"}, "Did you mean 'fox'"),
        (["1.6"], {"chapters": "advise"}, "Did you mean 'advice'"),
        (["1.6"], {"likelyhood": "sqrt"}, "Did you mean 'likelihood'"),
        (["1.6"], {"reading": {"decimel": ","}}, "Did you mean 'decimal'"),
        (["1.6"], {"replicates": -1}, "replicates must be a whole number"),
        (["1.6"], {"method": "inertia"}, "Unknown method of assessment"),
        (["joint"], {"method": "dynamic"}, "'method' is for stock reports"),
        (["1.6"], {"replicates": 1}, "replicates must be a whole number from 2"),
        (["1.6"], {"replicates": 100_001}, "replicates must be a whole number"),
        (["lobster-2010"], {"simulations": 20_001}, "simulations must be a whole number"),
        (["1.6"], {"jobs": 0}, "jobs must be a whole number"),
        (["1.6"], {"timeout": 0}, "timeout"),
        (["1.6"], {"chapters": "joint"}, "none of those chapters"),
        (["1.6"], {"simulations": 10}, "'simulations' is for omp reports"),
        (["1.6"], {"notebooks": "nowhere"}, "no folder of notebooks"),
        (["joint"], {"models": "fox"}, "'model' is for stock reports"),
        (["joint"], {"case": "XX"}, "Unknown case"),
        (["joint"], {"results_only": True}, "no results without its notebooks"),
    ],
)
def test_mistakes_are_refused_before_anything_is_written(tmp_path, sources, settings, message):
    with pytest.raises(InputError, match=message):
        hake.report(*sources, out=tmp_path / "out", **settings)
    assert not (tmp_path / "out").exists()


def test_years_and_replicates_have_a_limit_together(tmp_path):
    years = range(1001, 2001)
    stock = hake.load(
        pd.DataFrame({"year": years, "catch": 1, "index": [1 + y % 7 for y in years]})
    )
    for call in (functools.partial(hake.report, out=tmp_path / "out"), hake.assess):
        with pytest.raises(InputError, match="1000 years and 1 index, the limit is 10000 rep"):
            call(stock, replicates=100_000)
    assert not (tmp_path / "out").exists()


def test_the_command_exits_2_with_one_line(tmp_path, run_hake):
    done = run_hake("report", "1.6", "--model", "schafer", cwd=tmp_path)
    assert done.returncode == 2
    assert done.stderr.count("\n") == 1
    assert "Did you mean 'schaefer'" in done.stderr


def test_a_plan_multiplies_stocks_models_and_variants(tmp_path, table):
    for name in ("cod", "ling"):
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    plan = tmp_path / "plan.toml"
    plan.write_text(
        'format = 1\nstocks = ["1.6", "*.csv"]\nmodels = ["schaefer", "fox"]\nseed = 7\n'
        'replicates = 50\n[options]\nindex-timing = "start"\nlag = 1\n'
        "[variants.base]\n[variants.slow]\nlag = 3\n",
        "utf-16",
    )
    found = jobs(plan, replicates=10)
    assert len({job.identity for job in found}) == 3 * 2 * 2
    assert {(job.variant, job.settings["options"]["lag"]) for job in found} == {
        ("base", 1),
        ("slow", 3),
    }
    assert {job.settings["options"]["index_timing"] for job in found} == {"start"}
    assert {(job.settings["replicates"], job.settings["seed"]) for job in found} == {(10, 7)}
    assert {job.settings["options"]["lag"] for job in jobs(plan, options={"lag": 5})} == {5}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('format = 2\nstocks = ["1.6"]', "newer hake"),
        ('stocks = ["1.6"]\nreplicate = 5', "Did you mean 'replicates'"),
        ('stock = ["1.6"]\nmodels = ["fox"]', "Did you mean 'stocks'"),
        ("stocks = [1.6]", "in quotes"),
        ('stocks = ["gone.csv"]', "no file 'gone.csv'"),
        ('stocks = ["*.xlsx"]', "no file matches"),
        ('stocks = ["1.6"]\n[variants.a]\nlagg = 1', "Did you mean 'lag'"),
        ('stocks = ["1.6"]\n[variants]\nlag = 1', r"variants\.lag: Options must be a table"),
        ('stocks = ["1.6"]\n[vpa]\nplus_grop = 9', "Did you mean 'plus_group'"),
        ('stocks = ["1.6"', "not valid TOML"),
    ],
)
def test_a_bad_plan_names_its_file_and_the_cause(tmp_path, text, message):
    (tmp_path / "plan.toml").write_text(text, "utf-8")
    with pytest.raises(InputError, match=rf"plan\.toml.*{message}"):
        jobs(tmp_path / "plan.toml")


def test_another_method_has_its_own_name_and_chapters(tmp_path, write_notebook):
    write_notebook(tmp_path / "any.ipynb", ("method = 'dynamic'", "parameters"))
    plan = Plan(("1.6",), ("fox",), notebooks=tmp_path)
    usual, named, other = (
        make_jobs(dataclasses.replace(plan, method=method), tmp_path)[0]
        for method in (None, "dynamic", "state-space")
    )
    assert usual == named
    assert "method" not in usual.parameters
    assert "state-space" in [chapter.name for chapter in usual.chapters]
    assert [chapter.name for chapter in other.chapters] == ["data", "state-space", "any"]
    assert (other.parts, other.parameters["method"]) == (["fox", "state-space"], "state-space")
    assert other.identity != usual.identity
    assert not other.excerpt


def test_a_stocks_own_model_is_its_default(tmp_path, table):
    stock = dataclasses.replace(hake.load(table), settings={"model": "pella-tomlinson"})
    assert [job.model for job in jobs(stock)] == ["pella-tomlinson"]
    assert [job.model for job in jobs(stock, models=("fox",))] == ["fox"]


def test_a_joint_folder_travels_with_its_job(tmp_path, monkeypatch):
    joint.copy(tmp_path / "joint")
    (job,) = jobs(tmp_path / "joint")
    assert job.parameters["folder"] == "input/joint"
    assert "input/joint/model.toml" in job.subject.inputs
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=r"Write \./joint"):
        jobs("joint")


def test_catch_at_age_gives_a_vpa_report():
    (job,) = jobs(resources.data_path("vpa", "hake-1.6.toml"), options={"natural_mortality": 0.2})
    assert [chapter.name for chapter in job.chapters] == ["vpa"]
    assert job.parameters["options"] == {"natural_mortality": 0.2}
    assert job.parameters["stock"] in job.subject.inputs


def test_a_stock_whose_source_mentions_catch_at_age_is_still_a_stock(tmp_path, table, quickly):
    table.to_csv(tmp_path / "cod.csv", index=False)
    (tmp_path / "cod.toml").write_text('source = "Summed from the catch-at-age tables"', "utf-8")
    for name in ("cod.toml", "cod.csv"):
        (report,) = quickly(tmp_path / name, out=tmp_path / "out").reports
        assert json.loads(report.results.read_bytes())["report"]["kind"] == "stock"


def test_an_input_is_parsed_once(tmp_path, table, monkeypatch):
    joint.copy(tmp_path / "joint")
    table.to_csv(tmp_path / "cod.csv", index=False)
    (tmp_path / "cod.toml").write_text('name = "Cod"', "utf-8")
    for source in ("joint", "cod.toml"):
        monkeypatch.setattr(tomllib, "loads", loads := mock.Mock(wraps=tomllib.loads))
        monkeypatch.setattr(pd, "read_csv", read_csv := mock.Mock(wraps=pd.read_csv))
        jobs(tmp_path / source)
        assert loads.call_count == 1
    assert read_csv.call_count == 1


def test_users_notebooks_replace_or_join_ours(tmp_path, write_notebook):
    copy_notebooks(tmp_path)
    assert all(chapter.shipped for chapter in find_chapters(tmp_path))
    write_notebook(tmp_path / "06-advice.ipynb", "# Our advice")
    write_notebook(tmp_path / "02-survey.ipynb", "# Survey")
    write_notebook(tmp_path / "pots.ipynb", "# Pots", reports=["omp"], procedure="lobster-2010")
    stock, hake_omp, lobster = jobs(
        "1.6", "hake-2006", "lobster-2010", models=("fox",), notebooks=tmp_path
    )
    assert [c.name for c in stock.chapters][:4] == ["data", "steady-state", "survey", "dynamic"]
    assert [c.title for c in stock.chapters if not c.shipped] == ["Survey", "Our advice"]
    assert "pots" in [chapter.name for chapter in lobster.chapters]
    assert "pots" not in [chapter.name for chapter in hake_omp.chapters]


def test_a_chapter_depends_on_its_code_and_files_but_not_its_exercises(tmp_path, write_notebook):
    def checksum(answer="1"):
        code = "import helper\nopen('data/x.csv')"
        write_notebook(tmp_path / "mine.ipynb", code, (answer, "solution"))
        return find_chapters(tmp_path)[-1].checksum

    (tmp_path / "data").mkdir()
    files = [tmp_path / "helper.py", tmp_path / "deeper.py", tmp_path / "data" / "x.csv"]
    seen = {checksum()}
    for count, (file, text) in enumerate(zip(files, ["import deeper", "", "1"], strict=True), 2):
        file.write_text(text, "utf-8")
        seen.add(checksum())
        assert len(seen) == count
    assert checksum(answer="2") in seen


def test_a_notebook_that_would_ignore_the_reports_stock_is_refused(tmp_path, write_notebook):
    write_notebook(tmp_path / "mine.ipynb", 'stock = "1.6"')
    with pytest.raises(InputError, match="the tag 'parameters'"):
        find_chapters(tmp_path)


def test_a_damaged_notebook_is_refused(tmp_path):
    (tmp_path / "mine.ipynb").write_text("{", "utf-8")
    with pytest.raises(InputError, match=r"mine\.ipynb is not a valid"):
        find_chapters(tmp_path)


@given(st.text() | st.sampled_from(["CON", "nul", "../..", "com1.2", "a" * 400]), st.text())
def test_any_name_gives_a_safe_file_name(name, variant):
    safe = safe_name(name, variant)
    assert re.fullmatch(r"[a-z0-9_]([a-z0-9.+-]{0,98}[a-z0-9])?", safe)
    assert PureWindowsPath(safe).stem.upper().partition(".")[0] not in ("CON", "NUL", "COM1")


def test_file_names_stay_readable():
    assert safe_name("1.3+1.4", "fox") == "1.3+1.4-fox"
    assert safe_name("Cod 4/7d? <b>US$5</b>") == "cod-4-7d-b-us-5-b"
    assert safe_name("Merluza común") == "merluza-comun"


def test_cells_tagged_built_in_are_dropped_for_a_users_data(tmp_path, table, write_notebook):
    write_notebook(tmp_path / "mine.ipynb", "a = 1", ("## Ours", "built-in"), "b = 2")
    ours, theirs = jobs("1.6", table, models=("fox",), notebooks=tmp_path, chapters=("mine",))
    assert [cell["position"] for cell in ours.chapters[0].cells] == [1, 2, 3]
    assert [cell["position"] for cell in theirs.chapters[0].cells] == [1, 3]
