"""``min-max-block``: the smallest longest block (left open in §11)."""

from gapsched.discrete.barriers import Spacer
from gapsched.model import Instance
from gapsched.primitives.answer import Answer


def auto(instance: Instance) -> Answer:
    """Blocks have at most b jobs when any b + 1 slots in a row do. Double b, then bisect.

    That is O(log n) attempts, and the last one to fail is the certificate.
    """
    if not len(instance):
        return Answer(0, (), {"kind": "limit"})
    spacer = Spacer(instance)
    too_short, proof = 0, spacer.whole_horizon()
    enough = len(instance)
    while too_short + 1 < enough:
        longest = min(max(2 * too_short, 1), (too_short + enough) // 2)
        if cycle := spacer.attempt(longest, longest + 1):
            too_short, proof = longest, cycle
        else:
            enough = longest
    return Answer(enough, spacer.times(), spacer.certificate(proof))
