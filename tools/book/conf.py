"""Sphinx's settings for the web edition."""

from tools.book.page_python import exercises

_OURS = ["maths", "citations", "accessibility", "search"]

project = html_title = "dustline"
extensions = ["myst_parser", *(f"tools.book.extensions.{name}" for name in _OURS)]
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
smartquotes_action = "q"  # a double hyphen is part of a flag, not a dash
highlight_language = "text"

html_theme = "furo"
templates_path = ["theme"]
html_math_renderer = "svg"
html_show_copyright = html_copy_source = html_use_index = False
html_favicon = "static/icon.svg"
html_static_path = ["static", "../common/static"]
html_css_files = ["book.css", "explorer.css", "lecture.css", *exercises.STYLES, "print.css"]
html_js_files = [
    "replay.js",
    "explorer.js",
    "lecture.js",
    *exercises.SCRIPTS,
    "download.js",
    "scroll.js",
]
pygments_style = "a11y-high-contrast-light"
pygments_dark_style = "a11y-high-contrast-dark"


def _colours(brand: str, muted: str, wash: str, right: str, wrong: str) -> dict[str, str]:
    return {
        "color-brand-primary": brand,
        "color-brand-content": brand,
        "color-brand-visited": brand,
        "color-foreground-muted": muted,
        "color-wash": wash,
        "color-right": right,
        "color-wrong": wrong,
    }


html_theme_options = {
    "light_css_variables": _colours("#00609a", "#5a5e68", "#f3f7fa", "#00694c", "#a84400"),
    "dark_css_variables": _colours("#6cc0f0", "#a0a6b0", "#1a2129", "#5fd6ad", "#ffab70"),
}
