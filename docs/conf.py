"""Sphinx's settings. `make site` runs it through build_site.py, which gathers the pages first."""

from pygments import token
from pygments.lexer import RegexLexer
from sphinx.application import Sphinx

import rhomblang

project = "rhomblang"
release = rhomblang.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 3
default_role = "code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
html_theme = "furo"
html_title = "rhomblang"
html_show_copyright = False
html_copy_source = False


class RhombLexer(RegexLexer):
    tokens = {  # noqa: RUF012
        "root": [
            (r"#[0-9a-fA-F]{6}\b", token.Number),
            (r"#.*", token.Comment),
            (r'"[^"\n]*"', token.String),
            (r"^[A-Za-z_]\w*", token.Keyword),
            (r"[A-Za-z_]\w*", token.Name),
            (r"\d+(\.\d+)?", token.Number),
            (r"\n|.", token.Text),
        ]
    }


def setup(app: Sphinx) -> None:
    app.add_lexer("rhomb", RhombLexer)
    app.add_lexer("rhomb-that-fails", RhombLexer)
