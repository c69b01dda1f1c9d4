"""The site's HTML templates and other fixed files, which lie in `assets/`."""

from importlib.resources import files

from jinja2 import Environment, FunctionLoader, StrictUndefined


def asset(name: str) -> str:
    return files("nyqwidget.export.site").joinpath("assets", name).read_text(encoding="utf-8")


_TEMPLATES = Environment(
    loader=FunctionLoader(asset),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def fill(template: str, **values: object) -> str:
    """Every value is escaped, but for those that the template marks as safe."""
    return _TEMPLATES.get_template(template).render(values)
