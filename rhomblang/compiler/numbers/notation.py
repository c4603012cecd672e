"""Other ways of writing an expression, such as τ, phi², sqrt5 and 36°, put in the usual way."""

from __future__ import annotations

import re
from collections.abc import Container
from fractions import Fraction

from rhomblang.language.syntax import DEGREE_WORDS, Expression

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_RAISED = re.compile(rf"(.*?)([{_SUPERSCRIPTS}]{{1,9}})")
_ROOT = re.compile(r"sqrt([0-9]{1,30})")
_OTHER_NAMES = {"φ": "phi", "τ": "phi", "tau": "phi", "π": "pi"}


def usual_name(name: str) -> str:
    return _OTHER_NAMES.get(name, name)


def _number(value: Fraction | int, at: Expression) -> Expression:
    return Expression("number", (), at.span, Fraction(value))


def _raised(base: Expression, superscript: str) -> Expression:
    exponent = int("".join(str(_SUPERSCRIPTS.index(digit)) for digit in superscript))
    if base.operator == "/":
        return base._replace(operands=(_raised(base.operands[0], superscript),))
    return Expression("^", (base, _number(exponent, base)), base.span)


def _name(node: Expression, own_names: Container[str]) -> Expression:
    name = str(node.value)
    if name in own_names:
        return node
    if (raised := _RAISED.fullmatch(name)) and raised[1]:
        return _raised(_name(node._replace(value=raised[1]), own_names), raised[2])
    if root := _ROOT.fullmatch(name):
        return Expression("call", (_number(int(root[1]), node),), node.span, "sqrt")
    if name in DEGREE_WORDS:
        return Expression("*", (node._replace(value="pi"), _number(Fraction(1, 180), node)), node.span)
    return node._replace(value=usual_name(name))


def usual_form(node: Expression, own_names: Container[str]) -> Expression:
    """Rewrite other notations in the usual one. A name that the file gives a meaning of its own keeps that."""
    if node.operator == "name":
        return _name(node, own_names)
    operands: list[Expression] = []
    for operand in node.operands:
        # After a number or a bracket, an exponent in small digits has been read as a name that multiplies it.
        exponent = str(operand.value)
        if node.operator == "*" and operands and not exponent.strip(_SUPERSCRIPTS) and exponent not in own_names:
            operands[-1] = _raised(operands[-1], exponent[:9])
        else:
            operands.append(usual_form(operand, own_names))
    # The name of a number before a bracket is no function, and multiplies it.
    is_number = node.value in own_names or usual_name(str(node.value)) == "phi"
    if node.operator == "call" and is_number and node.span.text.endswith((")", "]")):
        return Expression("*", (_name(node._replace(operator="name", operands=()), own_names), *operands), node.span)
    return node._replace(operands=tuple(operands))
