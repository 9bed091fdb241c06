"""Refusing, before any evaluation, a run whose components would run out of memory."""

import os
from contextlib import suppress

import numpy as np

from .._core.errors import InputError
from .._core.values import Context
from ..hooks._abilities import Abilities


def check_memory(role: str, abilities: Abilities, batch: int, context: Context) -> None:
    for memory_needed in abilities.memory_needed:
        if not _fits(needed := int(memory_needed(batch, context))):
            raise InputError(
                f"the {role} needs about {needed / 1e9:,.0f} GB for a population of "
                f"{context.size:,}, a batch of {batch:,} and {context.lower.size:,} variables, "
                f"which is more memory than this process can have; use fewer, or another {role}"
            )


def _fits(needed: int) -> bool:
    """Whether the machine has so many bytes, and the process is allowed them."""
    with suppress(AttributeError, ValueError, OSError):  # Windows has no sysconf
        if 0 < os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") < needed:
            return False
    try:
        np.empty(needed, np.uint8)  # it is never written to, so this costs nothing
    except (MemoryError, ValueError):
        return False
    return True
