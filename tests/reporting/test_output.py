"""What `hake report` prints, for a few reports and for many."""

from pathlib import Path

from hake.cli.report import _print
from hake.reporting import Report
from hake.summary import Summary

SOUND = Summary("Healthy", "Catch 5 t.", warnings=("Few years.",))
WITHHELD = Summary("Undetermined", "No advice.", withheld="K is at its bound.")


def built(name, summary):
    return Report(name, "fox", "", "built", page=Path(f"{name}.html"), summary=summary)


def test_each_report_is_described_once_with_withheld_advice_first(capsys):
    _print((built("cod", SOUND), built("eel", WITHHELD)))
    assert capsys.readouterr().out.splitlines() == [
        "eel, fox: K is at its bound.",
        "  eel.html",
        "cod, fox: Healthy.",
        "  Catch 5 t.",
        "  Warning: Few years.",
        "  cod.html",
    ]


def test_300_reports_fit_a_screen(capsys):
    reports = [built(f"s{n}", SOUND if n % 5 else WITHHELD) for n in range(250)]
    reports += [Report(f"bad{n}", "", "", "failed", problem="No catch.") for n in range(50)]
    _print(tuple(reports))
    out, err = (text.splitlines() for text in capsys.readouterr())
    assert out[0].startswith("Advice is withheld in 50 reports: s0, fox; s5, fox;")
    assert out[1:] == ["   200  Healthy (200 with warnings)", "    50  Undetermined"]
    assert err[0] == "Failed: bad0: No catch."
    assert err[10:] == ["Failed: 40 more. The index gives every reason."]
