"""Pictures held in data URLs, as the PNG or JPEG that every version of Word shows."""

import base64
import io
import re
from math import ceil
from urllib.parse import unquote_to_bytes

import resvg
from lxml import etree
from PIL import Image, ImageOps

from hake.reporting.word.elements import PAGE_HEIGHT, Element

_DOTS_PER_INCH = 300
_TALLEST = 0.72 * PAGE_HEIGHT  # leaves room for a heading and a caption
_PIXEL = 15  # twips
_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "WEBP", "TIFF")
_INSIDE = re.compile(r"#|data:image/(png|jpeg|gif|webp)[;,]")


def picture(url: str, asked: str, room: float) -> tuple[bytes, float, float] | None:
    """The file, and its width and height in twips. None unless the URL itself holds a picture."""
    header, _, data = url.partition(",")
    if not header.startswith("data:image/"):
        return None
    given = re.fullmatch(r"([1-9]\d*)(px|%|)", asked)
    wanted = int(given[1]) * (room / 100 if given[2] == "%" else _PIXEL) if given else 0

    def fitted(across: int, down: int) -> tuple[float, float]:
        width = min(wanted or across * _PIXEL, room, _TALLEST * across / down)
        return width, width * down / across

    try:
        content = unquote_to_bytes(data)
        content = base64.b64decode(content) if header.endswith(";base64") else content
        if "svg" not in header:
            content, pixels = _upright(content)
            return content, *fitted(*pixels)
        drawing = _drawing(content)
        size = fitted(*drawing.int_size())
        across, down = (ceil(side / 1440 * _DOTS_PER_INCH) for side in size)
        zoom = across / drawing.int_size()[0]
        return resvg.render(drawing, (zoom, 0, 0, 0, zoom, 0), bg_size=(across, down)), *size
    except (ValueError, OSError, SyntaxError, Image.DecompressionBombError):
        return None


def _drawing(svg: bytes) -> "resvg.usvg.Tree":
    root = etree.fromstring(svg, etree.XMLParser(resolve_entities="internal", huge_tree=True))
    for link in root.xpath("//@*[local-name() = 'href']"):
        if not _INSIDE.match(link):  # resvg would read the file that it names
            del link.getparent().attrib[link.attrname]
    options = resvg.usvg.Options.default()
    if texts := list(root.iter("{*}text", "{*}tspan")):
        _find_fonts(texts, options)
    try:
        return resvg.usvg.Tree.from_str(etree.tostring(root, encoding="unicode"), options)
    except BaseException as error:  # Rust's panic is no Exception, and cannot be imported
        if type(error).__name__ != "PanicException":
            raise
        raise ValueError("not a drawing") from error


def _find_fonts(texts: list[Element], options: "resvg.usvg.Options") -> None:
    """resvg falls back on Times New Roman, and where that is not installed it drops the text."""
    import matplotlib

    options.load_system_fonts()
    options.load_fonts_dir(f"{matplotlib.get_data_path()}/fonts/ttf")
    if "Times New Roman" not in options.list_fonts():
        for text in texts:
            text.set("style", f"{text.get('style', '')};font-family:'DejaVu Sans'".lstrip(";"))


def _upright(content: bytes) -> tuple[bytes, tuple[int, int]]:
    """Saved afresh, which turns a photograph upright and leaves its camera's notes behind."""
    opened, saved = Image.open(io.BytesIO(content), formats=_FORMATS), io.BytesIO()
    image = ImageOps.exif_transpose(opened)
    if opened.format in ("JPEG", "MPO"):
        image.convert("RGB").save(saved, "JPEG", quality=92)
    else:
        image.convert("RGBA").save(saved, "PNG")
    return saved.getvalue(), image.size
