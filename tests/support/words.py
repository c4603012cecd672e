"""Block rules as arrays of letters, and slow, plain models of what `classify` and `atlas` say of them."""

import itertools

import numpy as np
from hypothesis import strategies as st
from sympy import GF, QQ
from sympy.polys.matrices import DomainMatrix

import rhomblang


def block_rule(blocks, names=None):
    """`blocks[letter]` is a square of letters, top row first."""
    names = names or [f"t{letter}" for letter in range(len(blocks))]
    texts = ["\n".join(" ".join(names[letter] for letter in row) for row in block) for block in blocks]
    lines = [f"block {name} {{\n{text}\n}}" for name, text in zip(names, texts, strict=True)]
    return rhomblang.loads("\n".join([*lines, f"start = tile {names[0]}"]))


def substituted(blocks, letters):
    side = len(letters) * blocks.shape[1]
    return blocks[letters].transpose(0, 2, 1, 3).reshape(side, side)


def is_primitive(images):
    matrix = np.array([[letter in image for letter in range(len(images))] for image in map(np.array, images)], int)
    return np.linalg.matrix_power(matrix, len(images) ** 2).all()


def _images(letters, *shape):
    size = letters * int(np.prod(shape))
    flat = st.lists(st.integers(0, letters - 1), min_size=size, max_size=size)
    return flat.map(lambda own: np.reshape(own, (letters, *shape))).filter(is_primitive)


def blocks(letters=(2, 3), side=2):
    return st.sampled_from(letters).flatmap(lambda count: _images(count, side, side))


def words(length):
    """Substitutions on two letters."""
    return _images(2, length)


def product(across, down):
    return np.array([2 * down[y][:, None] + across[x] for y, x in itertools.product(range(2), repeat=2)])


def long_word(images):
    word = np.zeros(1, int)
    while len(word) < 3000:
        word = images[word].ravel()
    return word


def is_periodic_word(images):
    word = long_word(images)
    return any((word[shift:] == word[:-shift]).all() for shift in range(1, 100))


def word_cohomology(images, prime=0):
    """The rank of H¹ of a word's hull, from the graph whose edges are the letters with both their neighbours."""
    field = GF(prime) if prime else QQ
    word = long_word(images).tolist()
    edges = sorted(set(zip(word, word[1:], word[2:], strict=False)))
    vertices = sorted({edge[:2] for edge in edges})
    length = images.shape[1]
    step = np.zeros((len(edges), len(edges)), int)
    ends = np.zeros((len(vertices), len(edges)), int)
    for number, edge in enumerate(edges):
        image = images[list(edge)].ravel().tolist()
        for place in range(length, 2 * length):
            step[edges.index(tuple(image[place - 1 : place + 2])), number] += 1
        ends[vertices.index(edge[1:]), number] += 1
        ends[vertices.index(edge[:2]), number] -= 1
    step, ends = (DomainMatrix.from_list(own.tolist(), field) for own in (step, ends))
    return (step ** len(edges) * ends.nullspace().transpose()).rank()


def period_directions(blocks):
    """Of a large patch, by trying every short shift."""
    letters = np.zeros((1, 1), int)
    while len(letters) < 128:
        letters = substituted(blocks, letters)
    inner = letters[16:-16, 16:-16]
    shifts = itertools.product(range(-16, 17), range(17))
    found = [(x, y) for x, y in shifts if (np.roll(letters, (-y, -x), (0, 1))[16:-16, 16:-16] == inner).all()]
    return np.linalg.matrix_rank(np.array(found)), {(x, -y) for x, y in found} | {(-x, y) for x, y in found}
