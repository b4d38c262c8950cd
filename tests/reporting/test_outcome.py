"""What `hake report` prints, for a few reports and for many."""

from pathlib import Path

from hake.reporting import Report, Run
from hake.summary import Summary

SOUND = Summary("Healthy", "Catch 5 t.", warnings=("Few years.",))
WITHHELD = Summary("Undetermined", "No advice.", withheld="K is at its bound.")


def built(name, summary):
    return Report(name, "fox", "", "built", page=Path(f"{name}.html"), summary=summary)


def test_each_report_is_described_once_with_withheld_advice_first():
    run = Run(Path("index.html"), (built("cod", SOUND), built("eel", WITHHELD)))
    assert run.to_text().split("\n\n") == [
        "eel, fox: K is at its bound.\n- eel.html",
        "cod, fox: Healthy.\n- Catch 5 t.\n- Warning: Few years.\n- cod.html",
        "2 reports: 2 built. Open index.html",
    ]


def test_300_reports_fit_a_screen():
    reports = [built(f"s{n}", SOUND if n % 5 else WITHHELD) for n in range(250)]
    reports += [Report(f"bad{n}", "", "", "failed", problem="No catch.") for n in range(50)]
    run = Run(Path("index.html"), tuple(reports))
    out, err = run.to_text().splitlines(), run.failures()
    assert out[0].startswith("Advice is withheld in 50 reports: s0, fox; s5, fox;")
    assert [line.split() for line in out[3:-2]] == [
        ["Healthy", "200", "200"],
        ["Undetermined", "50", "0"],
    ]
    assert "Failed: bad0: No catch." in run._repr_html_()
    assert err[0] == "Failed: bad0: No catch."
    assert err[10:] == ("Failed: 40 more. The index gives every reason.",)
