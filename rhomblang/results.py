"""What `info`, `atlas`, `classify` and `check` return. The manual's page on the commands explains each key.

They are plain dictionaries, as `--json` prints them. None stands for an answer that is not proved or does not apply.
"""

from typing import NotRequired, TypedDict


class EdgeInfo(TypedDict):
    name: str
    m: dict[str, int]
    paired: bool
    n_t: list[int]
    M: list[list[int]]
    S: list[list[int]]
    M_eigenvalues: list[list[float]]
    S_eigenvalues: list[float]
    n_prime: list[list[int]]
    n_double_prime: list[list[int]]


class _SubstitutionInfo(TypedDict, total=False):
    inflation: float
    minimal_polynomial: list[int]
    conjugates: list[float]
    pisot: bool
    pisot_family: bool | None
    edges: list[EdgeInfo]
    edge_lengths: dict[str, float]
    children: dict[str, dict[str, int]]
    primitive: bool | None
    closed_subsets: list[str]
    variants_that_keep_parity: list[str] | None
    start: str
    generations: int
    counts: dict[str, int]
    counts_by_shape: dict[str, int]
    total: int
    mirrored: int | None
    weights: dict[str, list[float]] | None


class _MultigridInfo(TypedDict, total=False):
    multigrid: list[float]
    periods: list[list[int]] | None
    cell: int | None
    singular: bool
    penrose: bool
    density: float


class Info(_SubstitutionInfo, _MultigridInfo):
    """The result of `Rule.info`. It has either the keys of a substitution or those of a multigrid, besides these."""

    name: str
    n: int
    signed: bool
    frequencies: dict[str, float] | None
    bragg_peaks_possible: bool | None
    diffraction: str


class StarInfo(TypedDict):
    degree: int
    frequency: float | None
    closed_form: str | None
    tiles: list[str]
    angles: list[float]


class AtlasInfo(TypedDict):
    """The result of `Rule.atlas`."""

    name: str
    start: str
    inflation: float
    minimal_polynomial: list[int]
    pisot: bool
    signed: bool
    marked: bool
    tile_frequencies: dict[str, float] | None
    stars: list[StarInfo]
    complete: bool
    note: str | None
    start_legal: bool | None
    start_star: int | None
    repetitive: bool | None
    up_to_turning: bool
    periodic: bool | None
    periodic_marked: bool | None
    reason: str
    periods: list[list[float]] | None
    single_period: list[float] | None


class GroupInfo(TypedDict):
    rank: int
    polynomial: list[int] | None
    factors: str | None
    ranks_mod: dict[str, int]
    torsion: list[int]
    group: str | None


class CohomologyInfo(TypedDict):
    h1: GroupInfo
    h2: GroupInfo
    generations: int | None


class ClassifyInfo(TypedDict):
    """The result of `Rule.classify`."""

    name: str
    hands: bool
    marking: str
    periodic: bool | None
    repetitive: bool | None
    up_to_turning: bool
    bragg_peaks: bool | None
    pure_point: bool | None
    window_dimension: float | None
    cohomology: CohomologyInfo | None
    reasons: dict[str, str]


class ClaimInfo(TypedDict):
    ok: bool
    failures: list[str]


class FindingInfo(TypedDict):
    kind: str
    area: float
    place: list[float]
    layers: NotRequired[int]
    edge: NotRequired[str]


class ExamplesInfo(TypedDict):
    examples: int
    seed: int
    counterexample: str | None


class _SubstitutionCheck(TypedDict, total=False):
    generations: int
    start_legal: bool | None
    edge_loops: int
    coverage: dict[str, float]
    findings: list[FindingInfo]
    properties: ExamplesInfo


class _MultigridCheck(TypedDict, total=False):
    singular: bool
    penrose: bool
    frequencies: dict[str, float]


class CheckInfo(_SubstitutionCheck, _MultigridCheck):
    """The result of `Rule.check`. It has either the keys of a substitution or those of a multigrid, besides these."""

    name: str
    ok: bool
    tiles_for_ever: bool | None
    proof: dict[str, ClaimInfo]
