"""Signs that a reference, or another tool's front, has a wrong sign or order of objectives."""

import numpy as np

from .._core.values import Floats
from .._indicators.plausibility import ADVICE, fault_of_front, fault_of_pair
from .._study.scoring import Reference

_MOST_POINTS = 0.9


def reference_caution(reference: Reference, f: Floats, front_is_given: bool) -> str | None:
    """What is suspect about `reference`, going by the feasible front `f` of one run."""
    scaled = reference.scaled(f)
    if front_is_given:
        fault = fault_of_front(reference.front) or fault_of_pair(scaled, reference.front)
        if fault:
            return fault
    dominating = (np.vstack([reference.front, scaled]) < reference.point).all(axis=1)
    if len(f) and not dominating.any():
        return f"no point dominates the reference point of the hypervolume. {ADVICE}"
    return None


def seems_negated(theirs: Floats, ours: Floats, maximize: tuple[bool, ...]) -> bool:
    """Whether a maximised objective has one sign in `ours`, and the other in most of `theirs`."""
    opposite = (theirs * np.median(ours, axis=0) < 0).mean(axis=0) > _MOST_POINTS
    both_signs = (ours < 0).any(axis=0) & (ours > 0).any(axis=0)
    return bool((opposite & ~both_signs & np.array(maximize)).any())
