"""The picture in which each kind of result shows itself in a notebook."""

from nyqwidget.design.maps.result import StabilityMap
from nyqwidget.design.modes.modes import Modes
from nyqwidget.design.robustness.disk import DiskMargin
from nyqwidget.design.step.response import StepResponse
from nyqwidget.papers.barman.figure4 import Figure4
from nyqwidget.papers.barman.graph import NodeGraph
from nyqwidget.papers.barman.theorem1 import Theorem1
from nyqwidget.papers.barman.theorem3 import Theorem3
from nyqwidget.papers.barman.theorem_b import TheoremB
from nyqwidget.papers.polak.criterion import PolakResult
from nyqwidget.papers.polak.tuning import Tuning
from nyqwidget.result import Result
from nyqwidget.scene import design
from nyqwidget.scene.compose import compose
from nyqwidget.scene.papers import cuts, diagrams, polak
from nyqwidget.scene.shapes import Scene
from nyqwidget.scene.subject import Subject
from nyqwidget.scene.view import View

Picture = Scene | diagrams.HeatMaps | diagrams.Graph


def picture_of(shown: object) -> Picture:
    match shown:
        case Result():
            return compose(Subject(shown))
        case StepResponse():
            return design.step_scene(shown)
        case DiskMargin():
            return design.disk_scene(shown)
        case Modes():
            return design.modes_scene(shown)
        case StabilityMap():
            return design.map_scene(shown)
        case (PolakResult() as test) | Tuning(test=test):
            return polak.scene(test, polak.limits_for(test))
        case Theorem1():
            return diagrams.distance_maps(shown)
        case Theorem3():
            view = View(panels=("loci", "determinant", "gamma_d"))
            return compose(Subject(shown.result, view))._replace(legend=())
        case TheoremB():
            return cuts.scene(shown)
        case NodeGraph():
            return diagrams.node_graph(shown)
        case Figure4():
            view = View(compressed=None if shown.part == "b" else False)
            return compose(Subject(shown.result, view))
    raise TypeError(f"no picture for {type(shown).__name__}")
