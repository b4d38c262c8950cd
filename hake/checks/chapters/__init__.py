"""Our values for the printed cells, one module per file in `data/published/`.

Each has `computed(stock, model) -> Values`, called once for each stock and model that its file
names. Either is "" for cells that belong to no one stock or model.
"""

from typing import TypeAlias

# Keyed by (table, quantity), as in the file.
Values: TypeAlias = dict[tuple[str, str], float]
