"""Put together the cases of a joint assessment from the files in its folder."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from hake import resources
from hake.core.errors import InputError, choose, naming
from hake.joint.case import Ages, Case, Index
from hake.joint.read import tables as joint_tables
from hake.joint.read.description import describe
from hake.joint.read.series import SeriesReader
from hake.joint.read.settings import Contents, Model
from hake.tables.options import TableOptions
from hake.tables.table import Table, read_table
from hake.tables.toml import read_toml

Folder = str | PathLike[str]
DESCRIPTION = "model.toml"


def folder_of(path: Folder) -> Path:
    """The folder that a user means: the built-in one, a folder, or that of a description."""
    if path == "":
        return resources.data_path("joint")
    return Path(path).parent if Path(path).name == DESCRIPTION else Path(path)


class CaseReader:
    """The files of one folder, each read once. `replaced` has tables to read in place of files."""

    def __init__(self, folder: Folder, replaced: Mapping[str, pd.DataFrame] | None = None) -> None:
        self.path, self.replaced = folder_of(folder), replaced or {}
        if not (self.path / DESCRIPTION).is_file():
            raise InputError(
                f"{folder}: this is not a folder with a {DESCRIPTION}. "
                "'hake joint --copy FOLDER' makes one to start from."
            )
        self.shared = read_toml(self.path / DESCRIPTION)
        with naming(DESCRIPTION):
            for key in self.shared:
                choose("setting", key, Contents.annotations() | Model.annotations())
            own = self.shared.keys() & Contents.annotations()
            self.contents = Contents.of({key: self.shared.pop(key) for key in own})
        self.tables: dict[tuple[str, ...], Table] = {}

    def case(self, name: str, changes: Mapping[str, Any] | None = None) -> Case:
        own = self.contents.cases.get(name, {})
        place = f"{DESCRIPTION}, case {name}" if own.keys() - {"description"} else DESCRIPTION
        place += " as changed" if changes else ""
        with naming(place):
            model = Model.of(_merged(_merged(self.shared, own), changes or {}))
        with _options_hint():
            return self._case(name, model, place)

    def _table(self, model: Model, kind: str, file: str = "") -> Table:
        file = file or getattr(model.files, kind)
        options = model.reading.get(file, TableOptions()).for_table()
        key = (file, kind, repr(options))
        if key not in self.tables:
            columns, required = joint_tables.COLUMNS[kind], joint_tables.REQUIRED[kind]
            source = self.replaced.get(file, self.path / file)
            self.tables[key] = read_table(source, columns, required=required, **options)
        return self.tables[key]

    def _case(self, name: str, model: Model, place: str) -> Case:
        main = self._table(model, "catches")
        years = joint_tables.catch_years(main)
        with naming(place):
            species, fleets, surveys, split = describe(model, years)
        catches = joint_tables.read_catches(main, years, species, fleets, split, complete=True)
        for file in model.extra_catches:
            extra = self._table(model, "catches", file)
            catches += joint_tables.read_catches(
                extra, years, species, fleets, split, complete=False
            )

        reader = SeriesReader(model, place, years, species, fleets, surveys, catches)
        indices: list[Index] = []
        ages: list[Ages] = []
        if model.cpue:
            indices += reader.cpue(self._table(model, "cpue"))
        if surveys:
            indices += reader.survey_biomass(self._table(model, "surveys"))
        if model.ages:
            ages += reader.ages(self._table(model, "ages"))
        for s, one in enumerate(species):
            if not any(s in index.species and index.weight for index in indices):
                raise InputError(f"{place}: No CPUE series or survey is described for {one.name}.")
        return Case(
            name=name,
            description=model.description,
            unit=model.unit,
            years=years,
            species=tuple(species),
            fleets=tuple(fleets),
            surveys=tuple(surveys),
            catches=tuple(tuple(map(tuple, year)) for year in catches.tolist()),
            indices=tuple(indices),
            ages=tuple(ages),
            split=split,
            catch_penalty=model.catch_penalty,
            starts=model.starts,
            keep="first" if model.keep == "first" else "lowest",
        )


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`base` with `changes` applied, table within table."""
    result = dict(base)
    for key, value in changes.items():
        both_tables = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        result[key] = _merged(base[key], value) if both_tables else value
    return result


@contextmanager
def _options_hint() -> Iterator[None]:
    """The table reader's messages suggest command-line options, which are settings here."""
    try:
        yield
    except InputError as error:
        if " --" not in str(error):
            raise
        hint = f'Here, such options go in {DESCRIPTION}, under [reading."FILE NAME"].'
        raise InputError(f"{error} {hint}") from None
