"""Write logbooks out as files that `hake standardise` reads, for users to copy the layout of."""

import json
from os import PathLike
from pathlib import Path

import numpy as np

from hake.core.errors import InputError
from hake.standardisation.read.logbooks import Logbooks


def write_template(logbooks: Logbooks, folder: str | PathLike[str]) -> Path:
    """Write the hauls, the strata and a description, whose path is returned. Never overwrites."""
    folder = Path(folder)
    hauls, strata, description = (
        folder / name for name in ("logbooks.csv", "strata.csv", "logbooks.toml")
    )
    for path in (hauls, strata, description):
        if path.exists():
            raise InputError(f"{path} is already there. Choose another folder, or remove it.")
    tables = {hauls: logbooks.hauls, strata: logbooks.strata.replace([-np.inf, np.inf], np.nan)}
    name = json.dumps(logbooks.name, ensure_ascii=False)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, table in tables.items():
            flags = {c: np.where(table[c], "yes", "no") for c in table.select_dtypes(bool)}
            table.assign(**flags).to_csv(path, index=False, float_format="%.10g", encoding="utf-8")
        description.write_text(
            f'format = 1\nname = {name}\nlogbooks = "{hauls.name}"\nstrata = "{strata.name}"\n',
            encoding="utf-8",
        )
    except OSError as error:
        raise InputError(f"{folder}: cannot write here ({error.strerror}).") from None
    return description
