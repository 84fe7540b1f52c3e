"""A report as a list of blocks, which can become a page or be shown in a notebook."""

import base64
import re
from collections.abc import Iterable
from html import escape
from importlib.resources import files
from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from fishery_advice.blocks import Table, Text
from fishery_advice.report.drawn import Drawn
from fishery_advice.report.html_table import as_html
from fishery_advice.report.results import Results

STYLE = files(__package__) / "style.css"
CROWDED = 3200  # letters on the first page, from which it is printed smaller to fit on one sheet


class Picture(NamedTuple):
    name: str
    figure: Figure | Drawn
    caption: str
    data: pd.DataFrame | None = None


Block = Text | Table | Picture


def as_page(
    title: str, language: str, first: list[Block], rest: list[Block], results: Results
) -> str:
    """One self-contained page. The pictures are saved among the `results` too."""

    def rendered(blocks: Iterable[Block]) -> str:
        parts = []
        for block in blocks:
            if isinstance(block, Picture):
                files, width = results.figure(*block)
                image, caption = base64.b64encode(files["png"]).decode(), escape(block.caption)
                parts.append(
                    f'<figure><div class="table"><img src="data:image/png;base64,{image}" '
                    f'width="{width}" alt="{caption}"></div>'
                    f"<figcaption>{caption}</figcaption></figure>"
                )
            elif isinstance(block, Table):
                parts.append(f'<div class="table">{as_html(block.cells)}</div>')
                parts += [f'<p class="small">{escape(block.caption)}</p>'] * bool(block.caption)
            elif block.kind in ("heading", "page"):
                parts.append(f'<h2 class="{block.kind}">{escape(block.text)}</h2>')
            else:
                parts.append(f'<p class="{block.kind}">{escape(block.text)}</p>')
        return "\n".join(parts)

    front = rendered(first)
    size = "crowded" if len(re.sub("<[^>]*>", "", front)) > CROWDED else "roomy"
    return (
        f'<!doctype html>\n<html lang="{language}">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>{STYLE.read_text('utf-8')}</style>\n"
        f'<section id="first" class="{size}">\n<h1>{escape(title)}</h1>\n{front}\n</section>\n'
        f"{rendered(rest)}\n</html>\n"
    )
