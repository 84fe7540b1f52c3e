"""Sphinx's settings for the site."""

from functools import cache

from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish

project = html_title = "Fishery compendium"
author = "The fishery-compendium contributors"
html_show_copyright = False

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
nb_code_prompt_show, nb_code_prompt_hide = "Show code", "Hide code"

default_role = "code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_theme_options = {
    "use_download_button": False,
    "use_fullscreen_button": False,
    "home_page_in_toc": True,
    "navbar_persistent": [],
    "collapse_navbar": True,  # it lists only pages, so no other page's sections need be copied
    "article_header_end": [],
    "footer_content_items": [],
}
html_context = {"default_mode": "light"}  # the figures are drawn on white
html_copy_source = False
html_use_index = False
html_static_path = ["static"]
html_css_files = ["site.css"]
html_js_files = ["ledger.js"]


class EnglishStemmedOnce(SearchEnglish):
    """For its search index, Sphinx would stem a word again on every page that has it."""

    def __init__(self, options: dict[str, str]) -> None:
        super().__init__(options)
        self.stemmer.stemWord = cache(self.stemmer.stemWord)


def setup(app: Sphinx) -> None:
    app.add_search_language(EnglishStemmedOnce)
