"""Every file of the site, from its chapters."""

from collections.abc import Sequence
from pathlib import PurePosixPath

from nyqwidget.export.site.chapter import Chapter, asset_path
from nyqwidget.export.site.font import maths_font
from nyqwidget.export.site.templates import asset, fill
from nyqwidget.scene import markup

INDEX = "index.html"


def site_files(
    chapters: Sequence[Chapter], documents: Sequence[Chapter], title: str
) -> dict[str, bytes]:
    """Return the content of each file, under its path in the site.

    The `documents` get pages too, but no place in the index or in the order of reading.
    """
    everything = [*chapters, *documents]
    files = {path: content for x in everything for path, content in x.files.items()}
    bodies = {x.page: "\n".join(filter(None, map(str, x.blocks))) for x in everything}

    def add(content: bytes, ending: str) -> str:
        files[path := asset_path(content, ending)] = content
        return path

    font = add(maths_font([*bodies.values(), *(x.title for x in everything)]), ".woff")
    sheets = markup.STYLE, *sorted({style for x in chapters for style in x.styles})
    own = asset("site.css").replace("MATHS_FONT", PurePosixPath(font).name) + asset("picture.css")
    common = {
        "site": title,
        "style": add("".join([*sheets, own]).encode(), ".css"),
        "script": add(asset("site.js").encode(), ".js"),
    }
    pages = {INDEX: fill("index.html", chapter=None, chapters=chapters, **common)}
    neighbours = zip([None, *chapters], chapters, [*chapters[1:], None], strict=False)
    for before, x, after in [*neighbours, *((None, x, None) for x in documents)]:
        own_values = {"chapter": x, "body": bodies[x.page], "before": before, "after": after}
        pages[x.page] = fill("chapter.html", **own_values, **common)
    return files | {path: text.encode(errors="replace") for path, text in pages.items()}
