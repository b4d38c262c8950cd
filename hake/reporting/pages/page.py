"""One report as one self-contained page."""

from datetime import UTC, datetime

from markupsafe import Markup

from hake.reporting.names import safe_name, setting, subtitle
from hake.reporting.pages.body import Body
from hake.reporting.pages.sheet import SheetBody
from hake.reporting.pages.templating import download, render
from hake.reporting.planning.kinds import KINDS
from hake.reporting.results import Findings, scorecard, settings_in_force


def report_page(findings: Findings) -> tuple[str, dict[str, bytes]]:
    """The page, and its tables as CSV files."""
    job, subject = findings.job, findings.job.subject
    name = safe_name(subject.key or subject.name, *job.parts)
    layout = SheetBody if job.sheet else Body
    body = layout(name, keep_summaries=bool(findings.assessed) and not job.sheet)
    for executed in findings.chapters:
        body.add(executed)
    stock = subject.stock
    details = [subtitle(job.model, job.method, job.variant)]
    if stock:
        details.append(f"data for {stock.years[0]}–{stock.years[-1]}")
    page = render(
        "sheet.html" if job.sheet else "report.html",
        kind=KINDS[subject.kind].title,
        name=subject.name,
        details=[detail for detail in details if detail],
        summary=findings.summary,
        figure=Markup(findings.assessed.get("figure", "")),
        chapters=body.chapters,
        sections=isinstance(body, SheetBody)
        and body.sections(job.notes.passages if job.notes else ()),
        left_out=[(each.chapter.title, each.needs) for each in findings.left_out],
        excerpt=job.excerpt,
        edited=[each.chapter.file for each in findings.chapters if not each.chapter.shipped],
        card=scorecard(findings.cells),
        source=subject.source,
        as_read=stock.notes if stock and job.sheet else (),
        parameters={
            name: setting(value) for name, value in settings_in_force(findings.document).items()
        },
        provenance=findings.document["provenance"],
        results=download(findings.files()["results.csv"], f"{name}-results.csv", "the results"),
        date=datetime.now(UTC).strftime("%d %B %Y").lstrip("0"),
    )
    return page, body.tables
