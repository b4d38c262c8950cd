import base64
import io
import zipfile

import docx
import numpy as np
import pandas as pd
import pytest
from docx.oxml.ns import nsmap, qn
from lxml import etree
from matplotlib.figure import Figure
from PIL import Image

from hake.core.markup import table_html
from hake.reporting.pages.markdown import to_html
from hake.reporting.word import word_document
from hake.show.outputs import figure_html

TEXT_WIDTH = 9638  # 17 cm, in twips


def written(body, title="Hake: Advice"):
    page = f'<html lang="en-GB"><head><title>{title}</title></head><body>{body}</body></html>'
    return word_document(page)


def opened(body, **options):
    return docx.Document(io.BytesIO(written(body, **options)))


def found(node, path):
    return etree.XPath(path, namespaces=nsmap)(node)


def styled(document):
    return [(p.style.name, p.text) for p in document.paragraphs if p.text]


def cells(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


def embedded(content, kind, attributes=""):
    return f'<img {attributes} src="data:image/{kind};base64,{base64.b64encode(content).decode()}">'


def saved(image, kind, **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def images(document):
    names = found(document.element, "//a:blip/@r:embed")
    return [Image.open(io.BytesIO(document.part.related_parts[name].blob)) for name in names]


def svg(inside, size='width="80" height="40"'):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{inside}</svg>'.encode()


def test_the_summary_is_set_in_named_styles():
    document = opened(
        """<section id="summary"><header><p class="kicker">Advice</p><h1>Hake</h1>
        <p class="details">Fox model</p></header><p class="withheld">No advice.</p>
        <p class="headline"><strong class="status">Unknown.</strong> Too few
        years.</p><dl class="facts"><div><dt>MSY</dt><dd class="value">123 kt</dd><dd>95%</dd></div>
        <div><dt>K</dt><dd class="value">9</dd></div></dl>
        <ul class="warnings"><li>One.</li><li>Two.</li></ul>
        <ul class="checklist"><li class="fail"><span class="verdict fail">fail</span>
        <span><b>Converged</b></span></li></ul></section>
        <blockquote class="hake-note"><p>Assumed.</p></blockquote>"""
    )
    assert styled(document) == [
        ("Kicker", "Advice"),
        ("Title", "Hake"),
        ("Subtitle", "Fox model"),
        ("Withheld", "No advice."),
        ("Headline", "Unknown. Too few years."),
        ("Warning", "One."),
        ("Warning", "Two."),
        ("Checklist", "fail\tConverged"),
        ("Note", "Assumed."),
    ]
    assert cells(document.tables[0]) == [["MSY", "123 kt", "95%"], ["K", "9", ""]]
    assert not found(document.element, "//w:color | //w:shd | //w:sz | //w:pBdr")
    for name in ("Withheld", "Warning"):
        assert found(document.styles[name].element, "w:pPr[w:pBdr and w:shd]")


def test_the_paper_the_footer_and_the_properties():
    content = written("<h1>Merluza &amp; co</h1>")
    document = docx.Document(io.BytesIO(content))
    [paper], about = document.sections, document.core_properties
    assert (round(paper.page_width.mm), round(paper.page_height.mm)) == (210, 297)
    assert paper.footer.paragraphs[0].text.startswith("Merluza & co\tPage")
    assert found(paper.footer.part.element, "//w:instrText/text()") == [" PAGE "]
    assert (about.title, about.language) == ("Hake: Advice", "en-GB")
    assert about.author == about.last_modified_by == about.comments == ""
    assert not any("thumbnail" in name for name in zipfile.ZipFile(io.BytesIO(content)).namelist())


def test_word_numbers_the_headings_only_where_the_page_does():
    count = '<span class="count">{}</span> '.format
    numbered = opened(
        f"<h2>{count(1)}Data</h2><h3>{count(1.1)}Catch</h3><h3>Aside</h3><h4>Small</h4>"
        f"<h2>{count('A')}Checks</h2>"
    )
    levels = [1, 2, 2, 3, 1]
    titles = ["Data", "Catch", "Aside", "Small", "Checks"]
    assert styled(numbered) == [(f"Heading {n}", t) for n, t in zip(levels, titles, strict=True)]

    def label(paragraph):
        own = found(paragraph._p, ".//w:numId/@w:val")
        [identity] = own or found(paragraph.style.element, ".//w:numId/@w:val") or ["0"]
        lists = paragraph.part.numbering_part.element
        path = f"*[@w:abstractNumId = ../*[@w:numId={identity}]/*/@w:val]/w:lvl[1]/w:numFmt/@w:val"
        return "".join(found(lists, path))

    assert [*map(label, numbered.paragraphs)] == ["decimal", "decimal", "", "", "upperLetter"]
    sheet = opened("<h2>Data</h2>")
    assert styled(sheet) == [("Heading 1", "Data")]
    assert not found(sheet.styles["Heading 1"].element, ".//w:numPr")
    assert not found(sheet.element, "//w:numPr")


def test_what_is_for_the_screen_is_left_out():
    document = opened(
        """<nav><h2>Contents</h2></nav><script>alert(1)</script><style>p {}</style><!-- no -->
        <details class="code"><summary>Code</summary><pre>import hake</pre></details>
        <div class="code model"><pre><span class="k">def</span> f():\n    return 1\n</pre></div>
        <details class="hake-folded"><summary>Table 1. Catch</summary><figure class="hake-table">
        <figcaption><b>Table 1.</b> Catch. <a class="download" href="data:,">CSV</a></figcaption>
        <table><tr><td>7</td></tr></table></figure></details>
        <details class="hake-folded"><summary>Notes</summary><p>Kept</p></details>
        <dl class="provenance"><dt>Built</dt><dd>Today</dd>
        <dt class="screen">Results</dt><dd class="screen">CSV</dd></dl>"""
    )
    assert styled(document) == [
        ("Code", "def f():\n    return 1"),
        ("Caption", "Table 1. Catch."),
        ("Label", "Notes"),
        ("Body Text", "Kept"),
    ]
    assert [*map(cells, document.tables)] == [[["7"]], [["Built", "Today"]]]


@pytest.mark.parametrize(
    ("number", "fields"),
    [
        ("3", [r"SEQ Table \* ARABIC"]),
        ("2.1", [r"STYLEREF 1 \s", r"SEQ Table \* ARABIC \r 1"]),
        ("2.3", [r"STYLEREF 1 \s", r"SEQ Table \* ARABIC \s 1"]),
    ],
)
def test_a_caption_is_numbered_by_fields_and_stays_with_its_table(number, fields):
    [caption] = opened(
        f'<figure class="hake-table"><figcaption><b>Table {number}.</b> Catch.</figcaption>'
        "<table><tr><td>7</td></tr></table></figure>"
    ).paragraphs[:1]
    assert (caption.style.name, caption.text) == ("Caption", f"Table {number}. Catch.")
    assert [text.strip() for text in found(caption._p, ".//w:instrText/text()")] == fields
    cached = "w:r[w:fldChar/@w:fldCharType='separate']/following-sibling::w:r[1]/w:t/text()"
    assert found(caption._p, cached) == number.split(".")
    assert caption.paragraph_format.keep_with_next


def test_a_figure_is_sharp_described_and_kept_with_its_caption():
    drawing = Figure(figsize=(6.8, 2))
    drawing.add_axes((0, 0, 0.5, 1), facecolor="red")
    document = opened(figure_html(drawing, "Catch.", 'It "falls".') * 2)
    shape, image = document.inline_shapes[0], images(document)[0]
    assert shape.width.twips == pytest.approx(0.92 * TEXT_WIDTH, abs=1)
    assert shape.width / shape.height == pytest.approx(3.4, rel=0.01)
    assert image.width / shape.width.inches >= 300
    colours = [image.getpixel((int(x * image.width), image.height - 20))[:3] for x in (0.48, 0.52)]
    assert colours == [(255, 0, 0), (255, 255, 255)]
    assert found(document.element, "//wp:docPr/@descr") == ['It "falls".'] * 2
    assert len(set(found(document.element, "//wp:docPr/@id"))) == 2
    picture, caption = document.paragraphs[:2]
    assert picture.paragraph_format.keep_with_next
    assert (caption.style.name, caption.text) == ("Caption", "Catch.")


def test_a_users_pictures_are_upright_and_fit_the_page():
    turned = Image.Exif()
    turned[0x0112] = 6
    document = opened(
        embedded(saved(Image.new("RGB", (96, 48)), "JPEG", exif=turned), "jpeg")
        + embedded(saved(Image.new("RGB", (96, 48)), "WEBP"), "webp", 'width="50%"')
        + embedded(saved(Image.new("P", (100, 5000)), "GIF"), "gif")
        + embedded(svg('<text y="20" font-family="No Such Font">Cape</text>'), "svg+xml")
    )
    photograph, half, tall, _ = document.inline_shapes
    assert (photograph.width.inches, photograph.height.inches) == (0.5, 1)
    assert half.width.twips == TEXT_WIDTH / 2
    assert 15 < tall.height.cm < 23
    assert [image.format for image in images(document)] == ["JPEG", "PNG", "PNG", "PNG"]
    assert images(document)[-1].getbbox()


def test_no_picture_comes_from_outside_the_page(tmp_path):
    path = tmp_path / "red.png"
    Image.new("RGB", (80, 40), "red").save(path)
    document = opened(
        f'<p><img alt="Map" src="{path}"></p><p><img alt="Chart" src="{path.as_uri()}"></p>'
        + embedded(svg(f'<image width="80" height="40" href="{path}"/>'), "svg+xml")
    )
    texts = [text for _, text in styled(document)]
    assert texts == ["[Picture not included: Map]", "[Picture not included: Chart]"]
    assert [image.getbbox() for image in images(document)] == [None]


@pytest.mark.parametrize(
    ("content", "kind"),
    [(b"words", "png"), (b"<svg", "svg+xml"), (svg("", 'width="0" height="0"'), "svg+xml")],
)
def test_a_broken_picture_leaves_its_description(content, kind):
    document = opened(embedded(content, kind, 'alt="Map"'))
    assert styled(document) == [("Body Text", "[Picture not included: Map]")]


def test_a_long_table_repeats_its_heading_and_lines_up_its_numbers():
    frame = pd.DataFrame({"Year": range(1945, 2025), "Catch": 1234.0, "Remark": "a word " * 30})
    [table] = opened(table_html(frame)).tables
    assert cells(table)[0] == list(frame) and cells(table)[80][0] == "2024"
    assert found(table._tbl, "w:tr[w:trPr/w:tblHeader]") == [table.rows[0]._tr]
    assert len(found(table._tbl, "w:tr/w:trPr/w:cantSplit")) == 81
    sides = [cell.paragraphs[0].style.paragraph_format.alignment for cell in table.rows[1].cells]
    assert [side and side.name for side in sides] == ["RIGHT", "RIGHT", None]
    year, catch, remark = (column.width.twips for column in table.columns)
    assert 500 < year < 900 and year + catch + remark <= TEXT_WIDTH < remark + 2000
    assert not found(table.rows[40]._tr, ".//w:keepNext")


@pytest.mark.parametrize(("count", "parts"), [(8, 1), (13, 1), (70, 6)])
def test_a_wide_table_fits_the_page_and_loses_nothing(count, parts):
    frame = pd.DataFrame(100_000 + np.arange(2 * count).reshape(2, count), index=["a", "b"])
    document = opened(table_html(frame))
    assert len(document.tables) == parts
    assert not found(document.element, "//w:tbl/following-sibling::*[1][self::w:tbl]")
    read = []
    for table in document.tables:
        assert sum(column.width.twips for column in table.columns) <= TEXT_WIDTH
        assert [row[0] for row in cells(table)] == ["", "a", "b"]
        read += cells(table)[2][1:]
        size = table.cell(1, 0).paragraphs[0].style.font.size.twips
        six_digits = 6 * 0.507 * size  # in Calibri
        assert all(column.width.twips - 170 > six_digits for column in [*table.columns][1:])
    assert read == [str(value) for value in frame.loc["b"]]


def test_a_pandas_table_keeps_its_merged_cells():
    index = pd.MultiIndex.from_product([["west"], [1, 2]])
    columns = pd.MultiIndex.from_product([["catch"], ["low", "high"]])
    [table] = opened(pd.DataFrame([[1.5, 2.5], [3.5, None]], index, columns).to_html()).tables
    assert cells(table) == [
        ["", "", "catch", "catch"],
        ["", "", "low", "high"],
        ["west", "1", "1.5", "2.5"],
        ["west", "2", "3.5", "NaN"],
    ]
    assert found(table._tbl, ".//w:vMerge/@w:val") == ["restart", "continue"]
    assert len(found(table._tbl, ".//w:tblHeader")) == 2
    assert table.cell(3, 3).paragraphs[0].style.name == "Table Number"


def test_markdown_keeps_its_lists_emphasis_and_links():
    document = opened(
        to_html(
            "A *b* **c** [d](https://example.org/ñ) [e](notes.md) [f](http://[bad)\n\n"
            "3. one\n   - inner\n4. two\n\n   more\n\nThen\n\n1. again\n"
        )
    )
    first, *rest = document.paragraphs
    assert first.text.startswith("A b c d e ")
    assert [run.text for run in first.runs if run.italic or run.bold] == ["b", "c"]
    assert [(a.text, a.url) for a in first.hyperlinks] == [("d", "https://example.org/%C3%B1")]
    assert styled(document)[1:] == [
        ("List Number", "one"),
        ("List Bullet", "inner"),
        ("List Number", "two"),
        ("List Continue", "more"),
        ("Body Text", "Then"),
        ("List Number", "again"),
    ]
    one, inner, two, again = (found(rest[i]._p, ".//w:numPr/*/@w:val") for i in (0, 1, 2, 5))
    assert one == two != again and (one[0], inner[0]) == ("0", "1")
    lists = document.part.numbering_part.element
    starts = [found(lists, f"*[@w:numId={n}]//w:startOverride/@w:val") for _, n in (one, again)]
    assert starts == [["3"], ["1"]]


def outline(node):
    """An equation as nested names, such as f(num(a)den(b))."""
    name = etree.QName(node).localname
    if name == "r":
        return node.findtext(qn("m:t")).strip("\u200b\u2009")
    if name.endswith("Pr"):
        return "".join(found(node, "m:chr/@m:val | m:begChr/@m:val | m:endChr/@m:val"))
    inside = "".join(map(outline, node))
    return inside if name in ("e", "oMath") else f"{name}({inside})"


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"\frac{a}{b_t}", "f(num(a)den(sSub(bsub(t))))"),
        (r"\sqrt{x}\sqrt[3]{y}", "rad(deg()x)rad(deg(3)y)"),
        (r"\hat B_t^2", "sSubSup(acc(\u0302B)sub(t)sup(2))"),
        (r"1-(B/K)^p", "1−sSup(d(()B/K)sup(p))"),
        (r"\sum_{t=1}^n (a-b) + c", "nary(∑sub(t=1)sup(n)d(()a−b))+c"),
        (r"|a-b| < P(a|b)", "d(||a−b)<Pd(()a|b)"),
        (r"\begin{cases}1&a\\2\end{cases}", "d({m(mr(1a)mr(2)))"),
        (r"\lim_{x}\ln\overline{y}", "limLow(limlim(x))lnbar(y)"),
    ],
)
def test_equations_are_words_own(latex, expected):
    [equation] = found(opened(to_html(f"$${latex}$$")).element, "//m:oMathPara/m:oMath")
    assert outline(equation) == expected


def test_an_equation_keeps_its_number_and_its_place():
    document = opened(to_html("Let $r$ be\n$$G = rB \\tag{5.1}$$\nso. $$\\nosuch x$$"))
    [table] = document.tables
    assert cells(table) == [["", "(5.1)"]]
    assert [*map(outline, found(document.element, "//m:oMath"))] == ["r", "G=rB"]
    assert [text for _, text in styled(document)] == ["Let  be", "so.", r"\nosuch x"]


def test_a_users_text_stays_text():
    name = "鳕鱼 سمك النازلي &lt;w:p&gt; a\x00\x0b\ud800&#1;&#xFFFF;b"
    document = opened(f'<h1>{name}</h1><img alt="{name}"><p>${name}$</p>', title=name * 20)
    title = document.paragraphs[0]
    assert title.text == "鳕鱼 سمك النازلي <w:p> ab"
    assert [run.text for run in title.runs if run.font.rtl] == ["سمك النازلي"]
    assert document.core_properties.title.startswith(title.text)
    assert document.sections[0].footer.paragraphs[0].text.startswith(title.text)


def test_a_whole_html_document_in_a_chapter_does_not_end_the_report():
    inner = "<!DOCTYPE html><html><head><title>Tab</title></head><body><p>In</p></body></html>"
    document = opened(f"<main><section>{inner}<p>After</p></section><h2>Next</h2></main>")
    assert [text for _, text in styled(document)] == ["In", "After", "Next"]


ODD = """<table></table><table><tr></tr></table><ul></ul><ol start="x"><p>stray</p><li></li>
<li><pre>code</pre></li><li><table><tr><td><table><caption>In</caption><tr><td colspan="x">deep
</td></tr></table></td></tr></table></li><ul><li>a<ul><li>b<ul><li>c<ul><li>d</ul></ul></ul></ul></ol>
<a href="https://example.org"><h3>Linked</h3><a href="https://example.org/b">twice</a></a>
<h2><table><tr><td>x</td></tr></table></h2><math><mfrac><mi>a</mi></mfrac><msub></msub></math>
<figure><h3>Kept</h3><ul><li><s><u><i><b><code><sub>all</sub></code></b></i></u></s></li></ul>
<p>end</p></figure><dl><dt>Term</dt><dd>Meaning</dd></dl><blockquote>Said</blockquote><pre></pre>"""
ORDER = {
    "pPr": "pStyle keepNext keepLines widowControl numPr pBdr shd tabs spacing ind "
    "contextualSpacing jc outlineLvl",
    "rPr": "rStyle rFonts b bCs i iCs caps strike noProof color sz szCs u vertAlign rtl lang",
    "tblPr": "tblStyle tblW tblInd tblBorders tblLayout tblCellMar tblLook",
    "tcPr": "tcW gridSpan vMerge tcBorders shd vAlign",
}


def test_odd_markup_still_gives_what_the_schema_demands():
    document = opened(ODD)
    body, styles = document.element.body, document.styles.element
    for name, order in ORDER.items():
        for properties in [*found(body, f"//w:{name}"), *found(styles, f"//w:{name}")]:
            places = [order.split().index(etree.QName(child).localname) for child in properties]
            assert places == sorted(set(places))
    used = found(body, "//w:pStyle/@w:val | //w:rStyle/@w:val | //w:tblStyle/@w:val")
    assert set(used) <= set(found(styles, "*/@w:styleId"))
    assert not found(body, "//w:tc[not(*[last()][self::w:p])] | //w:tr[not(w:tc)]")
    assert not found(body, "//w:p//w:p | //w:p//w:tbl | w:r | //w:hyperlink/w:hyperlink")
    assert "".join(found(body, "//w:t/text()")).startswith("straycodeIndeepabcdLinkedtwice")
