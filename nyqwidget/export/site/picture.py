"""A widget's offline form: frames drawn beforehand, and the HTML in which `site.js` shows them.

A look is HTML for each of the picture's slots. The first stands in the page as it is, to be read
and printed without a script. All are packed into a file, with whatever repeats written once.
"""

import base64
import gzip
import json
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from nyqwidget.common.formats import show
from nyqwidget.export.site.chapter import asset_path
from nyqwidget.export.site.stops import Axis, Plan, Point
from nyqwidget.export.site.templates import fill
from nyqwidget.export.svg import panel_svg, point_on
from nyqwidget.scene import markup, palette
from nyqwidget.scene.frame import frame_of
from nyqwidget.scene.marking import Mark
from nyqwidget.scene.shapes import Scene

MIME = "application/vnd.nyqwidget.site+json"  # of an output that holds an `Output`
READOUT_DIGITS = 5  # as on the live slider
REFERENCE = re.compile(r"<!--(\d+)-->")  # to a piece. Text cannot hold one, since it is escaped.
WORDS = ("verdict", "legend", "notes", "ranges", "track", "readout")  # the slots that are no panel

Setting = tuple[int, ...]  # the option that each switch is at


class Output(NamedTuple):
    """What the kernel sends in place of a widget."""

    html: str
    files: Mapping[str, str] = {}  # by their paths in the site
    warnings: Sequence[str] = ()
    style: str = ""


class Switch(NamedTuple):
    """A choice that every frame is drawn for. It starts at its first option.

    A "menu" keeps its option, and so does "reveal". A "button" falls back when a slider moves.
    """

    kind: Literal["reveal", "menu", "button"]
    options: Sequence[str]  # a button's are its label at each
    label: str = ""


class Look(NamedTuple):
    """What is seen at one position of the sliders, and one setting of the switches."""

    scene: Scene
    ranges: str = ""  # the stable gains in words
    stable_gains: Sequence[tuple[float, float]] = ()
    readout: str = ""  # the cursor's
    hinted: Scene | None = None  # its panels explain an exercise's wrong answers


class Frame(NamedTuple):
    """One position of the sliders. Where the loop has no meaning there is only an `error`."""

    looks: Mapping[Setting, Look] = {}
    meter: str = ""  # an exercise's quantities
    marks: Mapping[str, Mapping[str, Mark]] = {}  # for each part, by the answer's label
    error: str = ""


class Task(NamedTuple):
    question: str
    menus: Mapping[str, tuple[str, Sequence[str]]]  # for each part, its label and its answers
    hints: Mapping[str, str]  # for each part, the panel that explains it
    solution: str = ""
    remark: str = ""


class Jump(NamedTuple):
    """A button that takes the sliders and the switches somewhere."""

    label: str
    point: Point
    setting: Setting
    words: str


class Picture(NamedTuple):
    axes: Sequence[Axis]
    plan: Plan
    frame_at: Callable[[Point], Frame]
    switches: Sequence[Switch] = ()
    formula: str = ""  # HTML
    caption: str = ""  # what no slider shows
    task: Task | None = None
    jump: Jump | None = None
    is_pair: bool = False  # its two panels matter alike
    links: Mapping[int, int] = {}  # for an axis: in one output, those with one number move together
    drags: Mapping[str, Sequence[int]] = {}  # for a panel, the axes that a drag of its handle moves


def render_picture(picture: Picture) -> Output:
    """Draw every frame, and return the HTML with the file that holds them."""
    packer, start = _Packer(picture), picture.plan.points[0]
    first, setting = picture.frame_at(start), (0,) * len(picture.switches)
    frames = {_key(start): packer.frame(first)}
    frames |= {_key(x): packer.frame(picture.frame_at(x)) for x in picture.plan.points[1:]}
    readouts = [_readouts(x) for x in picture.plan.stops]
    sliders = [
        {"label": x.label, "kind": x.kind, "link": picture.links.get(i), "values": readouts[i]}
        for i, x in enumerate(picture.axes)
    ]
    data = {
        "start": start,
        "sliders": sliders,
        "frames": frames,
        "pieces": list(packer.pieces),
        "drags": picture.drags,
        "hints": picture.task.hints if picture.task else {},
        "jump": picture.jump and picture.jump._asdict(),
    }
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    packed = base64.b64encode(gzip.compress(text.encode(errors="replace"), mtime=0)).decode()
    # A script, since a page that is opened as a file may load nothing else.
    script = f'document.currentScript.frames = "{packed}";\n'
    path = asset_path(script.encode(), ".js")
    slots = frames[_key(start)]["looks"][_key(setting)]
    panels = first.looks[setting].scene.panels
    shapes = {name: frame_of(panel) for name, panel in panels.items()}
    html = fill(
        "picture.html",
        picture=picture,
        path=path,
        slots={name: packer.unpacked(slots[name]) for name in (*panels, *WORDS)},
        meter=markup.text(first.meter),
        aspects={name: round(x.outer_width / x.outer_height, 3) for name, x in shapes.items()},
        readouts=readouts,
        start=start,
    )
    return Output(html, {path: script})


def _key(indices: Sequence[int]) -> str:
    return ",".join(map(str, indices))


def _readouts(values: Sequence[float]) -> list[str]:
    """Write the values with as few digits as tell them apart."""
    written = ([show(x, digits) for x in values] for digits in range(READOUT_DIGITS, 18))
    return next(x for x in written if len(set(x)) == len(set(values)))


class _Packer:
    """Puts the number of a piece in place of each text. A piece may refer to others."""

    def __init__(self, picture: Picture) -> None:
        self.pieces: dict[str, int] = {}
        self._dragged = list(picture.drags)
        sliders = zip(picture.axes, picture.plan.stops, strict=True)
        self._gains = next((stops for axis, stops in sliders if axis.kind == "gain"), None)

    def frame(self, frame: Frame) -> dict[str, Any]:
        marks = {
            part: {answer: [x.correct, self._number(_feedback(x))] for answer, x in marks.items()}
            for part, marks in frame.marks.items()
        }
        packed = {"looks": {_key(x): self._slots(look) for x, look in frame.looks.items()}}
        rest = {"marks": marks, "meter": markup.text(frame.meter)}
        rest["error"] = markup.error(frame.error)
        return packed | {name: x for name, x in rest.items() if x}

    def unpacked(self, number: int) -> str:
        pieces = list(self.pieces)
        return REFERENCE.sub(lambda x: pieces[int(x[1])], pieces[number])

    def _number(self, content: str) -> int:
        return self.pieces.setdefault(content, len(self.pieces))

    def _panels(self, scene: Scene) -> dict[str, int]:
        def shared(content: str) -> str:
            return f"<!--{self._number(content)}-->"

        return {name: self._number(panel_svg(x, shared)) for name, x in scene.panels.items()}

    def _slots(self, look: Look) -> dict[str, Any]:
        scene = look.scene
        words = (
            *(markup.headline(scene.headline), markup.legend(scene.legend)),
            *(markup.notes(scene.notes), markup.text(look.ranges)),
            *(self._track(look.stable_gains), markup.text(look.readout)),
        )
        slots = self._panels(scene) | dict(zip(WORDS, map(self._number, words), strict=True))
        handles = {}
        for name in self._dragged:
            panel = scene.panels[name]
            if panel.handle is not None and np.isfinite(at := point_on(panel, panel.handle)):
                handles[name] = round(at.real), round(at.imag)
        rest = {"hinted": look.hinted and self._panels(look.hinted), "handles": handles}
        return slots | {name: x for name, x in rest.items() if x}

    def _track(self, stable_gains: Sequence[tuple[float, float]]) -> str:
        """Paint the gain's track green where it is stable. Its stops are evenly spaced."""
        if self._gains is None:
            return ""
        places, parts = np.linspace(0, 100, len(self._gains)), []
        for pair in stable_gains:
            low, high = np.interp(pair, self._gains, places)
            place = f"left:{low:.1f}%;width:{high - low:.1f}%"
            parts.append(f'<i style="{place};background:{palette.STABLE}"></i>')
        return "".join(parts)


def _feedback(mark: Mark) -> str:
    return f"<div>{markup.feedback(mark.correct, mark.feedback)}</div>"
