"""Rules whose squares are turned and mirrored, and the same rules as blocks with a letter for each pose."""

import itertools

import numpy as np
from hypothesis import strategies as st

import rhomblang
from tests.support.words import block_rule

# The eight symmetries of a square, of which the first is the identity.
POSES = [np.linalg.matrix_power([[0, -1], [1, 0]], turn) @ np.diag([1, hand]) for hand in (1, -1) for turn in range(4)]
QUARTERS = [(-1, 1), (1, 1), (-1, -1), (1, -1)]
CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])


def children_poses():
    """A strategy for the pose of the child in each quarter of one square."""
    return st.lists(st.integers(0, len(POSES) - 1), min_size=4, max_size=4)


def as_plain_tiles(poses):
    lines = ["inflation = 2", "tile a = corners ((0, 0), (1, 0), (1, 1), (0, 1))", "dissect a {"]
    for quarter, pose in zip(QUARTERS, poses, strict=True):
        corners = (2 + np.array(quarter) + CORNERS @ POSES[pose].T) // 2
        lines.append(f"a corners {tuple(map(tuple, corners.tolist()))}")
    return rhomblang.loads("\n".join([*lines, "}"]))


def as_blocks(poses, hands):
    """With `hands`, mirrored squares are a type of their own."""
    numbers = {pose.tobytes(): number for number, pose in enumerate(POSES)}
    blocks = np.zeros((len(POSES), 2, 2), int)
    for (parent, turn), (quarter, child) in itertools.product(enumerate(POSES), zip(QUARTERS, poses, strict=True)):
        x, y = turn @ quarter
        blocks[parent, (1 - y) // 2, (1 + x) // 2] = numbers[(turn @ POSES[child]).tobytes()]
    names = [f"{'b' if hands and np.linalg.det(pose) < 0 else 'a'}.p{number}" for number, pose in enumerate(POSES)]
    return block_rule(blocks, names)
