"""Hypothesis strategies for the text of sound rules, one for each way in which a rule can be written."""

from __future__ import annotations

import itertools

from hypothesis import strategies as st

# The walk of each edge type, as the types of its steps.
_Words = dict[str, list[str]]
# Those of one tile's blocks.
_WEIGHTS = st.lists(st.integers(1, 4), min_size=2, max_size=3)


@st.composite
def triangles(draw: st.DrawFn, is_random: bool = False) -> str:
    """Draw a rule of triangles.

    A right triangle is cut along its height, and each part into a grid, as the pinwheel is for legs 2 and 1.
    """
    a, b = draw(st.integers(1, 3)), draw(st.integers(1, 2))
    heads = [f"dissect t weight {weight}" for weight in draw(_WEIGHTS)] if is_random else ["dissect t"]
    blocks = [f"{head} {{\n{draw(_triangle_children(a, b))}\n}}" for head in heads]
    return "\n".join([f"inflation = ({a}, {b})", f"tile t = corners ((0, 0), ({a}, 0), (0, {b}))", *blocks])


@st.composite
def _triangle_children(draw: st.DrawFn, a: int, b: int) -> str:
    children = []
    # The two parts lie on the legs, which the inflation (a, b) takes to (a², ab) and (−b², ab).
    for count, turn in ((a, 1 + 0j), (b, -1j)):
        for i, j in (cell for cell in itertools.product(range(count), repeat=2) if sum(cell) < count):
            low = complex(i * a, j * b)
            size = complex(a, b)
            # Two halves make a rectangle, which can be cut along either diagonal.
            poses = [(low, 1, False), (low + size, -1, False)][: 1 if i + j == count - 1 else 2]
            if len(poses) == 2 and draw(st.booleans()):
                poses = [(low + a, -1, True), (low + 1j * b, 1, True)]
            for at, toward, mirror in poses:
                at = 1j * a * b + turn * at.conjugate()
                facing = turn * toward
                place = f"at point ({at.real:g}, {at.imag:g}) toward ({facing.real:g}, {facing.imag:g})"
                children.append(f"t {place}" if mirror else f"t {place} mirror")
    return "\n".join(children)


@st.composite
def rectangles(draw: st.DrawFn, is_random: bool = False) -> str:
    """Draw a rule of the products of two lengths, 1 and L, where L² = p·L + q.

    Each row is cut in an order of its own.
    """
    p, q = draw(st.integers(1, 2)), draw(st.integers(1, 3))
    lines = [f"let L = root(x^2 - {p}*x - {q})", "inflation = L"]
    parts = {"1": ["L"], "L": ["L"] * p + ["1"] * q}
    for width, height in itertools.product(parts, repeat=2):
        lines += [f"tile r{width}{height} = corners ((0, 0), ({width}, 0), ({width}, {height}), (0, {height}))"]
        for weight in [f" weight {weight}" for weight in draw(_WEIGHTS)] if is_random else [""]:
            children = draw(_rectangle_children(parts[width], parts[height], may_turn=not is_random))
            lines += [f"dissect r{width}{height}{weight} {{", *children, "}"]
    return "\n".join(lines)


@st.composite
def _rectangle_children(draw: st.DrawFn, widths: list[str], heights: list[str], *, may_turn: bool) -> list[str]:
    """Draw one block. A child that is turned is another prototile, which would change the block's counts."""
    children = []
    rows = draw(st.permutations(heights))
    for row, tall in enumerate(rows):
        columns = draw(st.permutations(widths))
        for column, wide in enumerate(columns):
            x, y = "+".join(["0", *columns[:column]]), "+".join(["0", *rows[:row]])
            poses = [f"r{wide}{tall} at point ({x}, {y})", f"r{wide}{tall} at point ({x}, {y} + {tall}) mirror"]
            poses += [f"r{tall}{wide} at point ({x} + {wide}, {y}) toward (0, 1)"] if may_turn else []
            children.append(draw(st.sampled_from(poses)))
    return children


@st.composite
def _words(draw: st.DrawFn) -> _Words:
    """Draw two edge types that lead to each other, and whose walks differ in length."""
    long = ["a", "b", *draw(st.lists(st.sampled_from("ab"), max_size=2))]
    return {"a": list(draw(st.permutations(long))), "b": ["a", *["b"] * draw(st.integers(0, len(long) - 2))]}


def _products(words: _Words, n: int, s: int) -> list[str]:
    """Return a parallelogram of angle sπ/n on each pair of edge types. Its children are those on each pair of steps."""
    lines = [f"n = {n}"]
    lines += [f"edge {edge} = ({', '.join(f'0 {step}' for step in word)})" for edge, word in words.items()]
    for x, y in itertools.product(words, repeat=2):
        lines += [f"tile {x}{y} = (0 {x}, {s} {y}, {n} {x}', {n + s} {y}')", f"dissect {x}{y} {{"]
        for (i, wide), (j, tall) in itertools.product(enumerate(words[x]), enumerate(words[y])):
            walk = [*(f"0 {step}" for step in words[x][:i]), *(f"{s} {step}" for step in words[y][:j])]
            lines.append(f"{wide}{tall} at ({', '.join(walk)})")
        lines.append("}")
    return lines


@st.composite
def unequal_edges(draw: st.DrawFn) -> str:
    """Draw the product of two words with themselves, at any angle. The compiler must find the edges' lengths."""
    n = draw(st.integers(2, 6))
    return "\n".join(_products(draw(_words()), n, draw(st.integers(1, n - 1))))


@st.composite
def finishes(draw: st.DrawFn) -> str:
    """Draw a product of two words, whose edges finally become walks of any length, straight or bent.

    Each cell holds one tile of its own name, or two halves. The edge `b` may vanish, and its cells with it.
    """
    n = draw(st.sampled_from([6, 8]))
    up = n // 2
    lines = _products(draw(_words()), n, up)
    walks: dict[str, list[tuple[str, int]]] = {}
    for edge in "ab":
        length = draw(st.sampled_from(["1", "2", "3/2"]))
        directions = draw(st.sampled_from([(0,), (1, -1), (-1, 0, 1), *([()] if edge == "b" else [])]))
        walks[edge] = [(length, direction) for direction in directions]

    def text(steps: list[tuple[str, int]], turn: int = 0) -> list[str]:
        return [f"{length}*{direction + turn}" for length, direction in steps]

    lines += [f"finish edge {edge} = ({', '.join(text(steps))})" for edge, steps in walks.items()]
    for x, y in itertools.product(walks, repeat=2):
        across = walks[x]
        upward = walks[y]
        if not (across and upward):
            lines.append(f"finish {x}{y} {{ }}")
        elif len(across) == len(upward) == 1 and draw(st.booleans()):
            width, height = across[0][0], upward[0][0]
            lines.append(f"finish tile half-{x}{y} = corners ((0, 0), ({width}, 0), (0, {height}))")
            lines.append(f"finish {x}{y} {{ half-{x}{y}; half-{x}{y} at point ({width}, {height}) turn {n} }}")
        else:
            outwards = text(across) + text(upward, up)
            sides = outwards + text(across[::-1], n) + text(upward[::-1], n + up)
            lines += [f"finish tile {x}{y} = ({', '.join(sides)})", f"finish {x}{y} {{ {x}{y} }}"]
    return "\n".join(lines)


@st.composite
def mirrored_grids(draw: st.DrawFn) -> str:
    """Draw the paper's grid, written out, with some children mirrored.

    The edge is its own mirror image backwards. So a mirrored rhomb fits if it starts from the opposite corner.
    """
    n = draw(st.integers(4, 6))
    dent = draw(st.integers(0, 1))
    ks = [dent, *[0] * draw(st.integers(0, 1)), -dent]
    lines = [f"n = {n}", f"edge e = ({', '.join(map(str, ks))})"]
    for s in range(2 * n):
        lines += [f"tile t{s} = rhomb {s} (e, e, e', e')", f"dissect t{s} {{"]
        for (i, first), (j, second) in itertools.product(enumerate(ks), repeat=2):
            walk = [*ks[:i], *(s + k for k in ks[:j])]
            turn = first
            mirror = ""
            if (s, i, j) == (1, 0, 0) or draw(st.booleans()):
                walk = [*walk, first, s + second]
                turn = (s + second + n) % (2 * n)
                mirror = "mirror"
            lines.append(f"t{(s + second - first) % (2 * n)} at ({', '.join(map(str, walk))}) turn {turn} {mirror}")
        lines.append("}")
    return "\n".join(lines)
