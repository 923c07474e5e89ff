"""Sphinx settings for the HTML edition, which tools/book.py builds."""

from sphinx.application import Sphinx

project = html_title = "dustline"
extensions = ["myst_nb", "sphinx-mathjax-offline"]
html_theme = "furo"
html_show_copyright = False
html_copy_source = False
html_static_path = ["book.css"]
html_css_files = ["book.css"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"
nb_merge_streams = False  # a check's line stays under its own picture
nb_render_markdown_format = "myst"
nb_code_prompt_show = "Show the solution's code"


def setup(app: Sphinx) -> None:
    # SVG output needs no web fonts. It is set here because the extension overwrites the setting.
    app.config.mathjax_path = "mathjax/tex-svg-full.js"
