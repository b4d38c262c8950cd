"""A chapter's checks against print."""

from collections import defaultdict

import pandas as pd

from hake import words
from hake.checks import Scorecard
from hake.core.markup import literal
from hake.show.outputs import prose, publish, table


def checks(card: Scorecard) -> None:
    """The verdict, the four counts by table, every mismatch, the notes and all cells, folded."""
    if not (card.cells or card.skipped):
        prose("The papers print no results for this case, so there is nothing to check here.")
        return
    verdict = card.verdict()
    style = "hake-verdict" if card.passed else "hake-verdict mismatch"
    publish(f'<p class="{style}">{literal(verdict)}</p>', verdict, "checks", cells=card.cells)
    table(card.by_table(), "Checks against print, by published table.")

    notes: dict[str, int] = defaultdict(lambda: len(notes) + 1)
    cells = pd.DataFrame(
        {
            "Table": cell.table,
            "Quantity": cell.quantity,
            "Printed": cell.printed.replace("-", "−"),
            "Computed": words.number(cell.computed, max(4, _digits(cell.printed) + 1)),
            "Difference": words.number(cell.difference, 2),
            "Status": cell.status,
            "Basis": cell.basis if cell.status in ("match", "erratum") else "",
            "Note": notes[cell.note] if cell.note else "",
        }
        for cell in card.cells
    )
    if not card.passed:
        table(cells[cells["Status"] == "mismatch"], "Cells that do not match the print.")
    table(cells, "Every cell checked. Numbered notes follow the table.", folded=True)
    if notes:
        items = "".join(f"<li>{literal(note)}</li>" for note in notes)
        title = "<summary>Notes on tolerances, errata and unreproducible cells</summary>"
        publish(f'<details class="hake-folded">{title}<ol>{items}</ol></details>', "Notes")


def _digits(printed: str) -> int:
    return len("".join(filter(str.isdigit, printed.partition("e")[0])).lstrip("0"))
