"""What differs between two saved results: the data, the settings, the estimates and the advice."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import Any

from hake import words
from hake.production.labels import label
from hake.production.sheet.scenarios import REQUESTED
from hake.production.stock import Stock
from hake.reporting.comparing.saved import Saved
from hake.reporting.results import AS_READ, scalars, settings_in_force

Document = Mapping[str, Any]
SECTIONS = ("advice", "data", "settings", "estimates")

# Another machine's arithmetic may differ in the last digits, which is no change.
_SAME = 1e-9
_IN_CATCH_UNITS = ("K", "q", "msy", "b_msy", "biomass", "quota_")


@dataclass(frozen=True)
class Change:
    """One thing that differs. `old` or `new` is None where that run lacks it.

    relative: new over old, less one, where the two are like for like.
    """

    report: str
    section: str
    item: str
    old: Any
    new: Any
    relative: float | None = None


def changes(old: Saved, new: Saved) -> list[Change]:
    documents = old.document, new.document
    same_unit = old.document.get("catch_unit") == new.document.get("catch_unit")
    sections = (
        _advice(*documents, same_unit),
        _data(*documents, same_unit) if old.document["data"] else _files(old, new),
        _settings(*documents),
        _estimates(*documents, same_unit),
    )
    found = []
    if old.problem or new.problem:  # stale results may well agree, which must not read as no change
        states = [f"out of date ({s.problem})" if s.problem else "current" for s in (old, new)]
        found.append(Change(new.label, "advice", "The report", states[0], states[1]))
    for section, items in zip(SECTIONS, sections, strict=True):
        for item, before, after, like_for_like in items:
            numbers = _is_number(before) and _is_number(after)
            if not (math.isclose(before, after, rel_tol=_SAME) if numbers else before == after):
                relative = after / before - 1 if numbers and like_for_like and before > 0 else None
                found.append(Change(new.label, section, item, before, after, relative))
    return found


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


Items = Iterator[tuple[str, Any, Any, bool]]


def _zipped(old: Document, new: Document, like_for_like: bool = False) -> Items:
    for item in {**new, **old}:
        yield item, old.get(item), new.get(item), like_for_like


def _advice(old: Document, new: Document, same_unit: bool) -> Items:
    yield "Status", old["summary"]["status"], new["summary"]["status"], False
    if "advice" in old:
        before, after = old["advice"], new["advice"]
        unit = new["catch_unit"] if same_unit else f"{old['catch_unit']}, then {new['catch_unit']}"
        yield "Year of the advice", before["year"], after["year"], False
        yield words.labelled("Advised catch", unit), _advised(old), _advised(new), same_unit
        limits = _interval(before["interval"]), _interval(after["interval"])
        yield "95% interval of the advised catch", *limits, False
        yield from _zipped(_forecast(before), _forecast(after), same_unit)
    yield from _zipped(_verdicts(old), _verdicts(new))
    warned = old["summary"]["warnings"], new["summary"]["warnings"]
    yield from (("Warning", text, None, False) for text in warned[0] if text not in warned[1])
    yield from (("Warning", None, text, False) for text in warned[1] if text not in warned[0])


def _forecast(advice: Document) -> dict[str, float]:
    """What an advice sheet assumes, and the catch of each of its standard scenarios."""
    found = {
        f"Catch assumed in {each['year']}": each["amount"] for each in advice.get("interim", ())
    }
    others = advice.get("scenarios", ())[1:]
    return found | {f"Scenario: {s['name']}": s["catch"] for s in others if s["name"] != REQUESTED}


def _advised(document: Document) -> float | str | None:
    return "withheld" if document["summary"]["withheld"] else document["advice"]["catch"]


def _interval(limits: list[float] | None) -> str | None:
    return words.span(limits[0], limits[1]) if limits and None not in limits else None


def _verdicts(document: Document) -> dict[str, Any]:
    summary = document["summary"]
    found = {"Why advice is withheld": summary["withheld"] or None}
    if "advice" not in document:
        found |= {fact["label"]: fact["value"] for fact in summary["facts"]}
    return found | {f"Check: {item['name']}": item["verdict"] for item in summary["checklist"]}


def _files(old: Saved, new: Saved) -> Items:
    """The input files that differ, and line by line where both runs still have their copy."""
    before, after = (saved.document["provenance"]["inputs"] for saved in (old, new))
    lone = len(before) == len(after) == 1  # then it is the same file, whatever its name
    names = list(zip(before, after, strict=True)) if lone else [(n, n) for n in after | before]
    old_lines, new_lines = old.input_lines(), new.input_lines()
    for was, now in names:
        checksums = before.get(was, "")[:12] or None, after.get(now, "")[:12] or None
        yield f"Checksum of {now}", *checksums, False
        if was in old_lines and now in new_lines:
            first, second = old_lines[was], new_lines[now]
            for tag, start, end, low, high in SequenceMatcher(None, first, second).get_opcodes():
                lines = zip_longest(first[start:end], second[low:high]) if tag != "equal" else ()
                for number, (removed, added) in enumerate(lines, start=low + 1):
                    yield f"{now}, line {min(number, high + 1)}", removed, added, False


def _data(old: Document, new: Document, same_unit: bool) -> Items:
    before, after = Stock.from_dict(old["data"]), Stock.from_dict(new["data"])
    yield from _zipped(_described(before), _described(after))
    # A lone index is the same series whatever its column was called.
    lone = len(before.indices) == len(after.indices) == 1
    series = [_series(stock, lone) for stock in (before, after)]
    for name in {**series[1], **series[0]}:
        was, now = series[0].get(name, {}), series[1].get(name, {})
        for year in sorted({*was, *now}):
            yield f"{name} in {year}", was.get(year), now.get(year), same_unit


def _described(stock: Stock) -> dict[str, Any]:
    return {
        "Name": stock.name,
        "Years": f"{stock.years[0]}–{stock.years[-1]}",
        "Unit of catch": stock.catch_unit or None,
        "Indices": words.listed(words.labelled(index.name, index.unit) for index in stock.indices),
    }


def _series(stock: Stock, lone: bool) -> dict[str, dict[int, float]]:
    columns = {"Catch": stock.catch, "Fleet effort": stock.fleet_effort}
    for index in stock.indices:
        name = "" if lone else f" “{index.name}”"
        columns |= {f"Index{name}": index.values, f"S.e. of index{name}": index.se}
    found = {
        name: dict(zip(stock.years.tolist(), values.tolist(), strict=True))
        for name, values in columns.items()
        if values is not None
    }
    if (early := stock.earlier_catch) is not None:
        found["Earlier catch"] = dict(enumerate(early.tolist(), int(stock.years[0]) - len(early)))
    return {
        name: {year: value for year, value in values.items() if not math.isnan(value)}
        for name, values in found.items()
    }


def _settings(old: Document, new: Document) -> Items:
    yield from _zipped(settings_in_force(old), settings_in_force(new))
    before, after = old["provenance"], new["provenance"]
    for name, *versions, _ in _zipped(before["versions"], after["versions"]):
        yield f"Version of {name}", versions[0], versions[1], False
    yield "Checksum of the code", before["code"][:12], after["code"][:12], False
    if old["data"] and before["notebooks"] and after["notebooks"]:
        texts = (
            next((sha[:12] for name, sha in run["inputs"].items() if name != AS_READ), None)
            for run in (before, after)
        )
        yield "Checksum of your own text", next(texts), next(texts), False
    if before["notebooks"] and after["notebooks"]:
        for name, was, now, _ in _zipped(before["notebooks"], after["notebooks"]):
            yield f"Notebook {name}", was and was[:12], now and now[:12], False


def _estimates(old: Document, new: Document, same_unit: bool) -> Items:
    if not old["data"]:
        yield from _zipped(dict(scalars(old["chapters"])), dict(scalars(new["chapters"])), True)
        return
    stocks = Stock.from_dict(old["data"]), Stock.from_dict(new["data"])
    for name, before, after, _ in _zipped(old["estimates"], new["estimates"]):
        was, now = (label(name, stock) for stock in stocks)
        item = now if was == now else f"{now} [old: {_differing_end(was, now)}]"
        alike = same_unit or not name.startswith(_IN_CATCH_UNITS)
        if name == "sigma":  # each likelihood has its own scale of residuals
            alike = old["options"].get("likelihood") == new["options"].get("likelihood")
        yield item, before, after, alike


def _differing_end(was: str, now: str) -> str:
    """The words of the old label that the new one lacks: its year, or its unit."""
    return " ".join(word for word in was.split() if word not in now.split()) or "no unit"
