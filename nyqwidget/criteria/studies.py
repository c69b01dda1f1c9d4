"""Choose the kind of study that a loop needs."""

from nyqwidget.common.errors import InputError
from nyqwidget.criteria.delayed import DelayedStudy
from nyqwidget.criteria.measured import MeasuredStudy
from nyqwidget.criteria.options import Options
from nyqwidget.criteria.rational import RationalStudy
from nyqwidget.criteria.study import Study
from nyqwidget.systems.system import System


def study_of(loop: System, options: Options) -> Study:
    if options.method != "adaptive" and not loop.is_rational:
        raise InputError(
            f'method="{options.method}" needs a rational model. Use "adaptive" for delays and data.'
        )
    if not loop.is_analytic:
        return MeasuredStudy(loop, options)
    if options.unstable_poles is not None or options.axis_poles:
        raise InputError(
            "unstable_poles and axis_poles are for measured data; a model has its own."
        )
    return DelayedStudy(loop, options) if loop.delay else RationalStudy(loop, options)
