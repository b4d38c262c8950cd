"""The limit on change from one TAC to the next."""

import numpy as np

from hake.core.arrays import Array


def limited(tac: Array, previous: Array, max_change: float) -> Array:
    """Keep a TAC within a fraction `max_change` of the one before."""
    return np.clip(tac, previous * max(0, 1 - max_change), previous * (1 + max_change))
