import json
import os
import re
import signal
import socket
import sys

import psutil
import pytest

from hake import InputError, resources
from hake.reporting.lab import START, copy_notebooks


def test_copying_never_overwrites_a_students_edits(tmp_path, run_hake):
    folder = tmp_path / "hake-notebooks"
    copy_notebooks(folder)
    (folder / START).write_text("my work", "utf-8")
    (folder / "01-data.ipynb").unlink()
    done = run_hake("lab", "--copy-only", cwd=tmp_path)
    assert done.stdout.startswith("Copied 1 notebook ")
    assert (folder / START).read_text("utf-8") == "my work"
    fresh = resources.notebooks_path() / "01-data.ipynb"
    assert (folder / "01-data.ipynb").read_bytes() == fresh.read_bytes()


def test_a_file_in_the_folders_place_is_refused(tmp_path):
    (tmp_path / "lab").touch()
    with pytest.raises(InputError, match="is a file"):
        copy_notebooks(tmp_path / "lab")


STAND_IN = """
import signal, time

if {stubborn}:
    signal.signal(signal.SIGTERM, lambda *_: print("not stopping", flush=True))
print("serving", flush=True)
time.sleep(120)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signals")
@pytest.mark.parametrize(
    ("name", "stubborn", "twice"),
    [("SIGHUP", False, False), ("SIGTERM", True, False), ("SIGTERM", True, True)],
)
def test_the_server_ends_with_the_command(name, stubborn, twice, tmp_path, start, wait_for):
    # `python -m jupyterlab` finds this in the working folder first.
    (tmp_path / "jupyterlab.py").write_text(STAND_IN.format(stubborn=stubborn), "utf-8")
    command = start("hake", "lab", "class")
    wait_for(lambda: "serving" in command.output())
    (server,) = command.children()
    command.send_signal(signal.Signals[name])
    if twice:
        wait_for(lambda: "not stopping" in command.output())
        command.send_signal(signal.Signals[name])
    _, left = psutil.wait_procs([command, server], 30)
    for process in left:
        process.kill()
    assert not left


def test_a_chapter_runs_in_jupyterlab_and_its_slider_redraws(browser, tmp_path, start, wait_for):
    # The student's own default kernel belongs to another environment.
    kernel = tmp_path / "data" / "kernels" / "python3"
    kernel.mkdir(parents=True)
    broken = {"argv": ["no-such-python"], "display_name": "Other", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(broken), "utf-8")
    settings = tmp_path / "config" / "lab" / "user-settings" / "@jupyterlab" / "notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}', "utf-8")
    homes = {f"JUPYTER_{name.upper()}_DIR": str(tmp_path / name) for name in ("config", "data")}
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    server = start(
        *("hake", "lab", "class", "--no-browser", "--allow-root", "--port", port, "--"),
        *("--ip=127.0.0.1", "--expose-app-in-browser"),
        # No news, update checks or extension listings: nothing here may reach the network.
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        env=os.environ | homes | {"JUPYTER_PREFER_ENV_PATH": "0"},
    )
    address = wait_for(lambda: re.search(r"http://127\.0\.0\.1:\d+/\S+token=\w+", server.output()))
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    page.set_default_timeout(120_000)
    page.goto(address[0])
    page.locator("h1", has_text="Start here").wait_for()

    page.get_by_role("link", name="Steady state").click()
    page.wait_for_function(
        """() => {
            const panel = jupyterapp.shell.currentWidget;
            return panel.context.path.startsWith("02-")
                && panel.sessionContext.session?.kernel?.status === "idle";
        }"""
    )
    assert page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    chapter = page.locator(".jp-NotebookPanel:visible")
    assert chapter.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    assert chapter.locator(".jp-InputPlaceholder").count() >= 2  # the folded solutions

    widget = chapter.locator(".widget-vbox").first
    caption = widget.locator("figcaption").inner_text()
    picture = widget.locator("img").get_attribute("src")
    handle = widget.locator(".noUi-handle").first
    at_top = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
    handle.press("ArrowLeft" if at_top else "ArrowRight")
    wait_for(lambda: widget.locator("figcaption").inner_text() != caption, 30)
    assert widget.locator("img").get_attribute("src") != picture
    page.close()

    family = [server, *server.children(recursive=True)]  # JupyterLab and its kernels
    server.terminate()
    assert not psutil.wait_procs(family, 60)[1]
