"""`rhomblang check`: the proof, the survey of one generation, and random examples."""

from __future__ import annotations

import contextlib
from typing import Any

import attrs

from rhomblang.analysis.atlas.atlas import Atlas
from rhomblang.analysis.coverage import Coverage, Finding, survey
from rhomblang.analysis.proof import Claim, prove
from rhomblang.engine.planning.siting import whole_generation
from rhomblang.engine.supertiles.descent import ORIGIN
from rhomblang.engine.supertiles.hierarchy import Hierarchy
from rhomblang.errors import LimitError
from rhomblang.model.rules.substitution import Substitution
from rhomblang.model.settings import Settings


def _finding_data(finding: Finding) -> dict[str, Any]:
    data = {key: value for key, value in finding._asdict().items() if value is not None}
    data["area"] = round(finding.area, 8)
    data["place"] = [round(finding.place.real, 6), round(finding.place.imag, 6)]
    return data


@attrs.frozen(kw_only=True)
class Report:
    name: str
    generations: int
    proof: list[Claim]
    coverage: Coverage
    examples: int
    seed: int
    counterexample: str | None
    # None if that is not known, as for signed and random rules.
    start_legal: bool | None = None
    # Whether children fill their enlarged parent exactly, so that the proof rules out overlaps and gaps too.
    fills_parents: bool = False

    @property
    def ok(self) -> bool:
        """Loops, gaps and negative regions are legitimate. Two layers of either sign are not."""
        overlaps = any(finding.kind == "overlap" for finding in self.coverage.findings)
        return not (overlaps or self.counterexample or any(claim.failures for claim in self.proof))

    @property
    def tiles_for_ever(self) -> bool | None:
        """Whether no generation has an overlap or a gap. None if only one generation was seen to have neither."""
        if any(finding.kind != "loop" for finding in self.coverage.findings):
            return False
        return True if self.ok and self.fills_parents else None

    @property
    def headline(self) -> str:
        if not self.ok:
            return f"{self.name}: FAILS"
        return f"{self.name}: passes " + (
            "at every generation" if self.tiles_for_ever else f"at generation {self.generations}"
        )

    def as_data(self) -> dict[str, Any]:
        findings = self.coverage.findings
        return {
            "name": self.name,
            "ok": self.ok,
            "generations": self.generations,
            "tiles_for_ever": self.tiles_for_ever,
            "proof": {claim: {"ok": not failures, "failures": failures} for claim, failures in self.proof},
            "start_legal": self.start_legal,
            "edge_loops": sum(finding.kind == "loop" for finding in findings),
            "coverage": {str(count): round(area, 6) for count, area in self.coverage.areas().items() if count},
            "findings": [_finding_data(finding) for finding in findings],
            "properties": {"examples": self.examples, "seed": self.seed, "counterexample": self.counterexample},
        }


def check(rule: Substitution, settings: Settings, examples: int, seed: int) -> Report:
    # A plane is checked by a supertile of it.
    start = attrs.evolve(settings.start, plane=None)
    hierarchy = Hierarchy(rule, start)
    generations = whole_generation(hierarchy, settings)
    coverage = survey(hierarchy, generations, settings.places.get("generations"))
    proof = prove(rule)
    failure = None
    if examples > 0:
        from rhomblang.analysis.properties import case_of, counterexample, is_small

        # The file's own case is tried too, so that checking a printed counterexample shows it again.
        small = is_small(hierarchy, generations)
        center = settings.center if settings.center and max(map(abs, settings.center)) < 10**5 else ORIGIN
        failure = counterexample(rule, examples, seed, case_of(rule, start, generations, center) if small else None)
    report = Report(
        name=settings.name,
        generations=generations,
        proof=proof,
        coverage=coverage,
        examples=examples,
        seed=seed,
        counterexample=failure,
        fills_parents=rule.is_stone,
    )
    if report.ok and not hierarchy.census.signed and not rule.is_random:
        with contextlib.suppress(LimitError):
            report = attrs.evolve(report, start_legal=Atlas(rule, settings).legal)
    return report
