"""Few requests that between them have every pair of a key, an option, a view, a format and a sort of rule."""

import itertools
import random
from typing import NamedTuple

from rhomblang.formats.options import VIEWS
from rhomblang.formats.table import FORMATS
from tests.pairs.inputs import INPUTS, MADE, REFUSALS, SORTS, Input

# With more inputs in a request, one would too often hide what the others do.
INPUTS_AT_ONCE = 4
CANDIDATES = 25


class Request(NamedTuple):
    sort: str
    view: str
    format: str
    inputs: tuple[Input, ...]

    def members(self):
        return [self.sort, f"--view {self.view}", f".{self.format}", *map(str, self.inputs)]

    def pairs(self):
        """Two inputs count as having met only in a file that shows the tiles as they are made."""
        setting = self.members()[:3]
        inputs = self.members()[3:]
        together = itertools.combinations(inputs, 2) if self.format in MADE else ()
        return set(
            map(frozenset, [*itertools.combinations(setting, 2), *itertools.product(setting, inputs), *together])
        )

    def __str__(self):
        return "; ".join([self.sort, self.view, self.format, *map(str, self.inputs)])


def refusal_of(pair):
    for one, other in itertools.permutations(pair):
        for refusal in REFUSALS:
            if one.startswith(refusal.one) and other.startswith(refusal.other) and not one.startswith("--view"):
                return refusal
    return None


def every_pair():
    """Each with some request that has it."""
    found = {}
    for sort, view, format_ in itertools.product(SORTS, VIEWS, FORMATS):
        found |= dict.fromkeys(Request(sort, view, format_, ()).pairs(), (sort, view, format_, ()))
    for own in INPUTS:
        found |= {frozenset([sort, str(own)]): (sort, None, None, (own,)) for sort in SORTS}
        found |= {frozenset([f"--view {view}", str(own)]): (None, view, None, (own,)) for view in VIEWS}
        found |= {frozenset([f".{format_}", str(own)]): (None, None, format_, (own,)) for format_ in FORMATS}
    for one, other in itertools.combinations(INPUTS, 2):
        if one.name != other.name:
            found[frozenset([str(one), str(other)])] = (None, None, None, (one, other))
    return found


def _completed(partial, refused, chance):
    sort, view, format_, inputs = partial
    while True:
        request = Request(
            sort or chance.choice(list(SORTS)), view or chance.choice(VIEWS), format_ or chance.choice(MADE), inputs
        )
        while len(request.inputs) < INPUTS_AT_ONCE:
            if (own := chance.choice(INPUTS)).name not in {given.name for given in request.inputs}:
                request = request._replace(inputs=(*request.inputs, own))
        if not request._replace(format="svg").pairs() & refused:
            return request


def covering(seed):
    """For each pair that is still wanted, the one of some random requests that has the most others too."""
    chance = random.Random(seed)
    partials = every_pair()
    refused = set(filter(refusal_of, partials))
    wanted = partials.keys() - refused
    order = sorted(wanted, key=sorted)
    chance.shuffle(order)
    requests = []
    for pair in order:
        if pair in wanted:
            candidates = [_completed(partials[pair], refused, chance) for _ in range(CANDIDATES)]
            requests.append(max(candidates, key=lambda request: len(request.pairs() & wanted)))
            wanted -= requests[-1].pairs()
    return requests


def refused_requests():
    """The plainest request for each pair that does not go together, with its refusal."""
    for pair, (sort, _, _, inputs) in every_pair().items():
        if refusal := refusal_of(pair):
            yield (
                Request(sort or ("rhombs" if refusal.format == "stl" else "blocks"), "net", refusal.format, inputs),
                refusal,
            )
