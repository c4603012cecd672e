"""The same work, for the programs that rhomblang is measured against."""

import cmath
import math
import time
import tracemalloc

TAU = (1 + 5**0.5) / 2
APEX = {"Thin": math.pi / 5, "Thick": 3 * math.pi / 5}


def _subdivide(kind, a, b, c):
    """Robinson's triangles, apex first. Each is half a rhomb."""
    if kind == "Thin":
        p = a + (b - a) / TAU
        return [("Thin", c, p, b), ("Thick", p, c, a)]
    q = b + (a - b) / TAU
    r = b + (c - b) / TAU
    return [("Thick", r, c, a), ("Thick", q, r, b), ("Thin", r, q, a)]


def _call(kind, a, b, c, depth):
    hand = "Left" if ((c - a) / (b - a)).imag > 0 else "Right"
    turn = math.degrees(cmath.phase(b - a))
    return f"{kind}{hand}({depth}) [x {a.real:.15f} y {a.imag:.15f} r {turn:.9f} s {abs(b - a):.15f}]"


def context_free_rule(depth=13):
    """A sun of ten triangles, of which the left-handed ones draw their rhomb: 982,090 at depth 13."""
    rim = [cmath.exp(1j * math.pi * i / 5) for i in range(11)]
    sun = [_call("Thin", 0j, *rim[i : i + 2][:: (-1) ** i], depth) for i in range(10)]
    lines = ["startshape Sun", "CF::Size = [s 2.05]", "CF::MinimumSize = 0", f"shape Sun {{ {' '.join(sun)} }}"]
    for hue, (kind, apex) in zip((40, 205), APEX.items(), strict=True):
        side = cmath.exp(1j * apex)
        for hand, corner in (("Left", side), ("Right", side.conjugate())):
            parts = " ".join(_call(*child, "n--1") for child in _subdivide(kind, 0j, 1 + 0j, corner))
            leaf = f" else {kind} []" if hand == "Left" else ""
            lines.append(f"shape {kind}{hand}(natural n) {{ if (n > 0) {{ {parts} }}{leaf} }}")
        walk = " ".join(f"LINETO({z.real:.15f}, {z.imag:.15f})" for z in (1, 1 + side, side))
        lines.append(f"path {kind} {{ MOVETO(0, 0) {walk} CLOSEPOLY() FILL [h {hue} sat 0.7 b 0.8] STROKE(0.05) [] }}")
    return "\n".join(lines) + "\n"


def pynrose_rates():
    """Tiles a second, and bytes a tile."""
    from pynrose import Grid, Tiling, Vector

    def tiles(side):
        return list(Tiling().rhombii(Grid(Vector(0, 0), Vector(side, side)).cell(0, 0)))

    start = time.perf_counter()
    rate = len(tiles(300)) / (time.perf_counter() - start)
    tracemalloc.start()
    kept = tiles(100)
    size = tracemalloc.get_traced_memory()[0] / len(kept)
    tracemalloc.stop()
    return rate, size
