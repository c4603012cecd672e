"""Any text gives a rule or a diagnostic, never a crash."""

import re

from hypothesis import given, settings
from hypothesis import strategies as st

import rhomblang
from tests.support.patches import quietly, rule

SAMPLES = [
    str(rule("penrose", palette=["red", "#123"], stroke="0.2mm blue", color={"thin": "gold"}, color_by="ancestor 2")),
    rule("lancon-billard", crop="rect 5 4", center=(1, 2), border="clip", outlines=1, decorate="arcs").expand(),
    str(rule("harriss-5", seed=3, variant="a a")),
    str(rule("half-dent", variant="b c")),
    str(rule("chair")),
]
TOKEN = re.compile(r'"[^"]*"|[\w./-]+|\s+|.')
WORDS = sorted({token for sample in SAMPLES for token in TOKEN.findall(sample)})
WORDS += [
    "minus",
    "1e400",
    "-0",
    "0",
    "360",
    "10^30",
    "1/0",
    "½",
    "²",
    "*",
    "#",
    "\x00",
    "none",
    "negative",
    "t٣",
    "odd",
]


@st.composite
def mangled(draw):
    tokens = TOKEN.findall(draw(st.sampled_from(SAMPLES)))
    for _ in range(draw(st.integers(1, 3))):
        place = draw(st.sampled_from([i for i, token in enumerate(tokens) if token != " "]))
        tokens[place : place + draw(st.integers(0, 1))] = draw(st.lists(st.sampled_from(WORDS), max_size=2))
    return "".join(tokens)


@settings(max_examples=10 * settings().max_examples)
@given(mangled() | mangled() | st.text() | st.binary())
def test_any_text_gives_a_rule_or_a_diagnostic(text):
    try:
        found = rhomblang.loads(text)
    except rhomblang.RhombError as error:
        assert error.diagnostics and all(d.span and d.hint and d.message for d in error.diagnostics)
        assert "^" in str(error)
        return
    assert rhomblang.loads(str(found)) == found
    try:
        assert len(quietly(found, max_tiles=5000)) < 20_000
    except rhomblang.RhombError as error:
        assert error.diagnostics[0].hint
