"""Put together the cases of a joint assessment from the files in its folder."""

import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from hake import resources
from hake.core.errors import InputError
from hake.joint.case import Ages, Case, Index
from hake.joint.read import tables as joint_tables
from hake.joint.read.description import read_curves, read_gear, read_species, read_split
from hake.joint.read.series import SeriesReader
from hake.joint.read.settings import Settings, merged
from hake.tables.table import Table, read_table
from hake.tables.text import read_text

Folder = str | PathLike[str]
DESCRIPTION = "model.toml"
FORMAT = 1

_WHOLE_FOLDER = ["format", "name", "notes", "reference_case", "cases", "quoted"]
_PER_CASE = (
    "description unit catch_penalty starts keep files reading extra_catches "
    "species split fleets surveys selectivity cpue ages"
)
_RESERVED = ("case", "unit", "fitted", "converged", "fit", "nll", "warnings", "notes")


def folder_of(path: Folder) -> Path:
    """The folder that a user means: the built-in one, a folder, or that of a description."""
    if path == "":
        return resources.data_path("joint")
    return Path(path).parent if Path(path).name == DESCRIPTION else Path(path)


class CaseReader:
    """The files of one folder, each read once."""

    def __init__(self, folder: Folder) -> None:
        self.path = folder_of(folder)
        if not (self.path / DESCRIPTION).is_file():
            raise InputError(
                f"{folder}: this is not a folder with a {DESCRIPTION}. "
                "'hake joint --copy FOLDER' makes one to start from."
            )
        try:
            self.top = Settings(tomllib.loads(read_text(self.path / DESCRIPTION)), DESCRIPTION)
        except tomllib.TOMLDecodeError as error:
            raise InputError(f"{DESCRIPTION}: this is not valid TOML. {error}.") from None
        if self.top.whole("format", FORMAT, 1) > FORMAT:
            raise self.top.error(
                "format", f"this version of hake reads format {FORMAT}. Upgrade it"
            )
        self.top.only([*_WHOLE_FOLDER, *_PER_CASE.split()])
        self.tables: dict[tuple[str, ...], Table] = {}

    def case(self, name: str, changes: Mapping[str, Any] | None = None) -> Case:
        own = self.top.table("cases").table(name).values
        Settings(own, DESCRIPTION, ("cases", name)).only(_PER_CASE.split())
        Settings(changes or {}, "The changes").only(_PER_CASE.split())
        place = f"{DESCRIPTION}, case {name}" if own.keys() - {"description"} else DESCRIPTION
        values = merged(merged(self.top.values, own), changes or {})
        with _options_hint():
            return self._case(name, Settings(values, f"{place} as changed" if changes else place))

    def _table(self, top: Settings, kind: str, file: str = "") -> Table:
        file = file or top.table("files").only(joint_tables.COLUMNS).text(kind, f"{kind}.csv")
        given = top.table("reading").table(file)
        texts = ["encoding", "delimiter", "decimal", "sheet"]
        given.only([*texts, "columns", "missing"])
        options: dict[str, Any] = {key: given.text(key) for key in texts if key in given}
        options["columns"] = {
            role: given.table("columns").text(role) for role in given.table("columns").values
        }
        options["missing"] = [str(code) for code in given.items("missing").values.values()]
        key = (file, kind, repr(options))
        if key not in self.tables:
            columns, required = joint_tables.COLUMNS[kind], joint_tables.REQUIRED[kind]
            self.tables[key] = read_table(self.path / file, columns, required=required, **options)
        return self.tables[key]

    def _case(self, name: str, top: Settings) -> Case:
        for section in ("species", "fleets"):
            if not top.table(section).values:
                raise top.error(section, "describe at least one")
        for taken in top.table("species").values.keys() & _RESERVED:
            raise top.table("species").error(taken, "results use this name. Choose another")
        for shared in top.table("surveys").values.keys() & top.table("fleets").values:
            raise top.table("surveys").error(shared, "a fleet has this name too")
        main = self._table(top, "catches")
        years = joint_tables.catch_years(main)
        surveyed = {
            s for _, given in top.tables("surveys") for s in given.table("selectivity").values
        }
        species = [
            read_species(n, given, years, n in surveyed) for n, given in top.tables("species")
        ]
        curves = read_curves(top)
        fleets = [read_gear(n, given, species, curves, True) for n, given in top.tables("fleets")]
        surveys = [
            read_gear(n, given, species, curves, False) for n, given in top.tables("surveys")
        ]
        split = read_split(top, [one.name for one in species], fleets)
        catches = joint_tables.read_catches(main, years, species, fleets, split, complete=True)
        for file in top.texts("extra_catches"):
            extra = self._table(top, "catches", file)
            catches += joint_tables.read_catches(
                extra, years, species, fleets, split, complete=False
            )

        reader = SeriesReader(top, years, species, fleets, surveys, catches)
        indices: list[Index] = []
        ages: list[Ages] = []
        if top.table("cpue").values:
            indices += reader.cpue(self._table(top, "cpue"))
        if surveys:
            indices += reader.survey_biomass(self._table(top, "surveys"))
        if top.table("ages").values:
            ages += reader.ages(self._table(top, "ages"))
        for s, one in enumerate(species):
            if not any(s in index.species and index.weight for index in indices):
                raise top.error("", f"no CPUE series or survey is described for {one.name}")
        keep: Any = top.choice("keep", "minimum to keep", ["lowest", "first"], "lowest")
        return Case(
            name=name,
            description=top.text("description", ""),
            unit=top.text("unit", ""),
            years=years,
            species=tuple(species),
            fleets=tuple(fleets),
            surveys=tuple(surveys),
            catches=tuple(tuple(map(tuple, year)) for year in catches.tolist()),
            indices=tuple(indices),
            ages=tuple(ages),
            split=split,
            catch_penalty=top.number("catch_penalty", 100, 0),
            starts=top.whole("starts", 3, 1, 100),
            keep=keep,
        )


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
