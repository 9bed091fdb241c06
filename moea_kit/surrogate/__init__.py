"""A variation that searches models of the problem, and so spends few evaluations."""

from ._surrogate import Surrogate

__all__ = ["Surrogate"]
