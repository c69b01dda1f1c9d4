"""One HTML file that needs no kernel and no network: a slider over frames drawn beforehand."""

from nyqwidget.common.errors import InputError
from nyqwidget.common.formats import show
from nyqwidget.export.svg import SvgWriter
from nyqwidget.scene import markup
from nyqwidget.scene.compose import compose
from nyqwidget.scene.page_slider import PageSlider
from nyqwidget.scene.subject import Subject

TEMPLATE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Generalized Nyquist plot</title>
<link rel="icon" href="data:,">
<style>
:root {{color-scheme: light dark}}
body {{font-family: system-ui, sans-serif; max-width: 1500px; margin: 12px auto; padding: 0 12px}}
label {{display: flex; gap: 14px; align-items: center; font-size: 20px}}
input {{flex: 1}} output {{min-width: 4em}}
.panels {{display: flex; flex-wrap: wrap; align-items: center}}
.panels > svg {{flex: 1 1 0; min-width: 260px; max-height: 78vh}}
path {{fill: none; stroke-linejoin: round; stroke-linecap: round}} text {{text-anchor: middle}}
{style}
</style>
<p><code>{caption}</code></p>
<label>{name} <input type="range" min="0" max="{last}" value="{start}" autofocus>
<output></output></label>
<svg width="0" height="0" style="position: absolute"><defs>{definitions}</defs></svg>
{frames}
<script>
const slider = document.querySelector("input"), frames = document.querySelectorAll("section");
(slider.oninput = () => {{
  frames.forEach((frame, index) => frame.hidden = index != slider.value);
  const value = frames[slider.value].dataset.value;
  document.querySelector("output").value = value;
  slider.setAttribute("aria-valuetext", value);
}})();
</script>
</html>
"""


def render_page(subject: Subject, slider: PageSlider) -> str:
    """Return a page with a frame for each value of the slider, in the subject's view and axes."""
    values, writer, frames = slider.values(), SvgWriter(), []
    for value in values:
        try:
            bench = subject.bench and subject.bench.moved(slider.setting, value)
            first, began = subject.first or subject, None if value == slider.start else subject
            moved = Subject(slider.result_at(value), subject.view, first, None, bench, began)
            content = _frame(moved, writer)
        except InputError as error:
            content = markup.error(str(error))
        hidden = "" if value == slider.start else " hidden"
        frames.append(f'<section data-value="{show(value)}"{hidden}>{content}</section>')
    return TEMPLATE.format(
        style=markup.STYLE,
        caption=markup.text(slider.caption),
        name=markup.text(slider.name),
        last=len(values) - 1,
        start=values.index(slider.start),
        definitions=writer.definitions(),
        frames="\n".join(frames),
    )


def _frame(subject: Subject, writer: SvgWriter) -> str:
    scene = compose(subject)
    panels = "".join(map(writer.panel, scene.panels.values()))
    picture = f'<div class="panels">{panels}{markup.legend(scene.legend)}</div>'
    return markup.headline(scene.headline) + picture + markup.notes(scene.notes)
