"""Find which sliders of one output move together, by moving each and putting it back."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

import ipywidgets as w

from nyqwidget.common.formats import tidy
from nyqwidget.export.site.picture import Picture
from nyqwidget.export.site.spoken import spoken_values
from nyqwidget.export.site.stops import Axis
from nyqwidget.input.ranges import Range


class Frames(ABC):
    """What makes one widget's offline form. Its attributes are by the sliders' names."""

    def __init__(self, sliders: Mapping[str, w.FloatSlider]) -> None:
        self.sliders = sliders
        self.axes: dict[str, Axis] = {}
        self.unseen: set[str] = set()  # these are offered only if another slider leads them
        self.links: dict[str, int] = {}

    def add_axis(self, name: str, start: float, text: str, *aliases: str) -> None:
        slider = self.sliders[name]
        span = Range(slider.min, slider.max)
        wanted = spoken_values(text, (name, *aliases), span)
        self.axes[name] = Axis(slider.description, span, start, wanted=wanted)

    def moving(self) -> list[str]:
        return [x for x in self.axes if x not in self.unseen or x in self.links]

    def tied(self, picture: Picture) -> Picture:
        names = enumerate(self.moving())
        return picture._replace(links={i: self.links[x] for i, x in names if x in self.links})

    @abstractmethod
    def picture(self) -> tuple[Picture, list[str]]:
        """Return the picture, and any warnings for whoever builds the site."""


def tie(ours: Sequence[Frames], others: Sequence[w.Widget]) -> tuple[list[w.Widget], list[str]]:
    """Give linked sliders one number and the same stops.

    Returns those of the `others` that one of our sliders now stands for, and any warnings.
    """
    loose = [x for x in others if isinstance(x, w.FloatSlider | w.IntSlider)]
    owners = {x.sliders[name]: (x, name) for x in ours for name in x.axes if name in x.sliders}
    joined, warnings = list[w.Widget](), list[str]()
    if len(ours) + len(loose) < 2:
        return joined, warnings
    sliders = [*loose, *owners]
    seen = [x for x in sliders if x in loose or owners[x][1] not in owners[x][0].unseen]
    for number, leader in enumerate(seen):
        if leader in joined:
            continue
        alike, unlike = _followers(leader, sliders)
        if unlike:
            warnings.append(
                f"the slider {leader.description!r} moves another to a different value. On the "
                "site they move apart."
            )
        members = [owners[x] for x in alike if x in owners]
        if len(alike) > 1 and members:
            _join(members, alike, number)
            joined += alike
    return [x for x in joined if x in loose], warnings


def _followers(leader: w.Widget, sliders: Sequence[w.Widget]) -> tuple[list[w.Widget], bool]:
    """Return the sliders that take the leader's value, and whether any takes another."""
    before = {x: x.value for x in sliders}
    start = leader.value
    leader.value = start + leader.step * (1 if start + leader.step <= leader.max else -1)
    moved = [x for x in sliders if x.value != before[x]]
    alike = [x for x in moved if (tidy(x.value), before[x]) == (tidy(leader.value), start)]
    for slider in (leader, *moved):  # a link may run one way only
        slider.value = before[slider]
    return alike, len(alike) < len(moved)


def _join(members: Sequence[tuple[Frames, str]], sliders: Sequence[w.Widget], number: int) -> None:
    axes = [frames.axes[name] for frames, name in members]
    shared = {
        "span": Range(min(x.min for x in sliders), max(x.max for x in sliders)),
        "wanted": list(dict.fromkeys(value for x in axes for value in x.wanted)),
        "is_costly": any(x.is_costly for x in axes),
    }
    for frames, name in members:
        frames.axes[name] = frames.axes[name]._replace(**shared)  # type: ignore[arg-type]
        frames.links[name] = number
