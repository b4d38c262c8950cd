"""The 2006 hake OMP, Appendices A and B."""

from hake.checks.chapters import Values


def computed(stock: str, model: str) -> Values:
    """Nothing: the only printed results, Tables B3 and B4, need logbooks that are not public."""
    return {}
