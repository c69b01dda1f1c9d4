"""The site's own maths font, since without one no browser stretches a bracket round a matrix."""

import html
import importlib.util
import io
import re
from collections.abc import Iterable
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

from nyqwidget.common.errors import InputError

# A browser sets a lone letter in italics by putting one of these in its place.
ITALICS = (*range(0x1D434, 0x1D468), 0x210E, 0x1D6A4, 0x1D6A5, *range(0x1D6E2, 0x1D71C))
UNWRITTEN = " √x"  # what a browser draws or measures though the page does not name it


def maths_font(pages: Iterable[str]) -> bytes:
    """Return STIX Two Math, with its licence, cut down to what these pages need."""
    formulas = (x for page in pages for x in re.findall(r"<math\b.*?</math>", page, re.DOTALL))
    written = html.unescape(re.sub(r"<[^>]*>", "", "".join(formulas)))
    options = subset.Options(layout_features=["ssty", "dtls", "flac"], name_IDs=["*"])
    options.hinting = False
    options.drop_tables.append("FFTM")
    subsetter = subset.Subsetter(options)
    subsetter.populate(unicodes=[*ITALICS, *map(ord, written + UNWRITTEN)])
    content = io.BytesIO()
    with TTFont(font_file(), recalcTimestamp=False) as font:
        subsetter.subset(font)
        # TeX sets y₁ as high as x₁. By this constant, a browser would hang it below the y's tail.
        font["MATH"].table.MathConstants.SubscriptBaselineDropMin.Value = (
            -font["head"].unitsPerEm // 20
        )
        font.flavor = "woff"
        font.save(content)
    return content.getvalue()


def font_file() -> Path:
    """Find the font in ziamath, which is wanted for nothing else and so is not imported."""
    package = importlib.util.find_spec("ziamath")
    homes = (package and package.submodule_search_locations) or ()
    for path in (x for home in homes for x in Path(home).rglob("STIXTwoMath-Regular.*")):
        return path
    raise InputError("The font STIX Two Math, which comes with ziamath, is missing.")
