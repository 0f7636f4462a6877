"""Blocks as HTML. Every text is escaped, so a user's names stay text."""

from base64 import b64encode
from functools import cache
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from dashboards import formats
from dashboards.blocks import Block, Chart, lines
from dashboards.charts.canvas import svg


@cache
def templates() -> Environment:
    """The templates in `dashboards/templates`."""
    environment = Environment(
        loader=PackageLoader("dashboards"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(formats=formats, lines=lines, html=block_html, image=_image)
    return environment


def block_html(block: Block) -> Markup:
    """A block, by the template that is named after its class."""
    template = templates().get_template(f"blocks/{type(block).__name__.lower()}.j2")
    return Markup(template.render(block=block))


def stylesheet(name: str) -> Markup:
    """The style that pages and report share, and then that of `dashboard` or `report`."""
    folder = files("dashboards") / "templates"
    sheets = [(folder / f"{each}.css").read_text(encoding="utf-8") for each in ("blocks", name)]
    return Markup(f"<style>\n{''.join(sheets)}</style>")


def _image(chart: Chart) -> str:
    drawing = svg(lambda: chart.draw(chart.rows))
    return f"data:image/svg+xml;base64,{b64encode(drawing).decode()}"
