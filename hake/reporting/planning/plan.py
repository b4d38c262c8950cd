"""What to build: the arguments of `hake.report`, or a TOML plan of stocks x models x options."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any

from hake.core.errors import InputError, naming
from hake.core.serialise import plain
from hake.core.settings import Many, OneOf, Parsed, Range, Settings, Switch, checked, flag, some_of
from hake.production.methods import ASSESSING
from hake.production.options import MODELS, Options
from hake.production.read.options import Reading
from hake.production.results import MAX_REPLICATES
from hake.production.sheet.request import Request
from hake.tables.toml import read_toml

# The model options that a VPA has too.
ALSO_VPA = ("natural_mortality", "first_year")
_MARKS = ("stocks", "models", "variants")


def _options(given: Any) -> dict[str, Any]:
    """The model options that are set, each in its one standard form."""
    if not isinstance(given, Mapping):
        raise InputError("Options must be a table, headed [options] or [variants.NAME].")
    settings = Options.of(given).settings()
    return {name: settings[name] for name in sorted(Options.given(given))}


def _advice(given: Any) -> dict[str, Any]:
    return plain(Request.given(some_of(Request).parse(given)))


def _vpa(given: Any) -> dict[str, Any]:
    from hake.vpa.options import Options

    return some_of(Options).parse(given)


def _standardisation(given: Any) -> dict[str, Any]:
    from hake.standardisation.settings import Settings

    return some_of(Settings).parse(given)


_Options = Annotated[Any, Parsed(_options, "a table")]
_Names = Annotated[tuple[str, ...], Many()]


@dataclass(frozen=True)
class Plan(Settings):
    """Each field is a key of the TOML file; docs/batches.md describes them. Empty means unset."""

    NOUN = "setting"

    stocks: tuple[Any, ...] = ()
    models: Annotated[tuple[Annotated[str, OneOf("model", MODELS)], ...], Many()] = flag(
        (), "M", "A production model. Default: schaefer; hake report adds fox. Repeatable.", "model"
    )
    method: Annotated[str, OneOf("method of assessment", ASSESSING)] | None = flag(
        None, "|".join(ASSESSING), "How stocks are assessed. Default: dynamic."
    )
    chapters: _Names = flag((), "NAME", "Run only this chapter. Repeatable.", "chapter")
    notebooks: Path | None = flag(None, "DIR", "Your own notebooks, to replace or join ours.")
    replicates: Annotated[int, Range(0, MAX_REPLICATES)] | None = flag(
        None, "N", "Monte Carlo replicates. Default: 1000."
    )
    simulations: Annotated[int, Range(1)] | None = flag(
        None, "N", "Simulations of a procedure. Default: 1000."
    )
    seed: Annotated[int, Range(0)] | None = flag(
        None, "N", "Seed of the random numbers. Default: 1."
    )
    case: str | None = flag(None, "NAME", "A case of the joint model.")
    results_only: Switch | None = flag(
        None, None, "Skip the notebooks: only results and the index."
    )
    word: Switch | None = flag(None, None, "Write each report as a Word document too.")
    notes: Path | None = flag(
        None, "FILE", "Your own text, in Markdown. Default: the .md file named as the data are."
    )
    advice: Annotated[Mapping[str, Any], Parsed(_advice)] = field(default_factory=dict)
    reading: Annotated[Any, some_of(Reading)] = field(default_factory=dict)
    options: _Options = field(default_factory=dict)
    variants: Mapping[str, _Options] = field(default_factory=dict)
    vpa: Annotated[Mapping[str, Any], Parsed(_vpa)] = field(default_factory=dict)
    standardisation: Annotated[Mapping[str, Any], Parsed(_standardisation)] = field(
        default_factory=dict
    )

    def under(self, given: "Plan") -> "Plan":
        """This plan, with whatever the caller has `given` besides its stocks laid over it."""
        changes = {
            name: getattr(self, name) | value if isinstance(value, dict) else value
            for name, value in vars(given).items()
            if name != "stocks" and value not in (None, ())
        }
        flags = {name: value for name, value in given.options.items() if name != "model"}
        changes["variants"] = {name: each | flags for name, each in changes["variants"].items()}
        changes["vpa"] |= {name: value for name, value in flags.items() if name in ALSO_VPA}
        return replace(self, **changes)


def read_plan(source: object) -> Plan | None:
    """The plan in a file, or None if `source` is anything else, such as a stock's own TOML."""
    if not (isinstance(source, str | Path) and str(source).lower().endswith(".toml")):
        return None
    path = Path(source)
    stored = read_toml(path) if path.is_file() else {}
    if not any(mark in stored for mark in _MARKS):
        return None
    with naming(path.name):
        plan = Plan.of(stored | {"stocks": checked("stocks", _Names, stored.get("stocks", []))})
        if not plan.stocks:
            raise InputError('a plan needs its stocks, such as stocks = ["1.6", "cod.csv"].')
    notebooks, notes = (each and path.parent / each for each in (plan.notebooks, plan.notes))
    return replace(plan, notebooks=notebooks, notes=notes)
