"""The flags of a production model's options, all but --model.

@model_flags
def command(stock: str, options: dict[str, Any]) -> None:
    hake.fit(hake.load(stock), **options)
"""

from hake.cli.flags import Flag, by_name, group


def _priors(texts: list[str]) -> dict[str, list[str]]:
    given = by_name("--prior", texts, "NAME=MEDIAN,CV, as in r=0.3,0.5")
    return {name: numbers.split(",") for name, numbers in given.items()}


_FLAGS = {
    "likelihood": Flag(str, "sqrt|lognormal", "Default: sqrt for built-in stocks, else lognormal."),
    "index_timing": Flag(str, "mid|start", "When in the year the index measures the stock."),
    "initial_depletion": Flag(str, "NUMBER|free", "First biomass over K. Default: 1."),
    "max_initial_depletion": Flag(float, "NUMBER", "A cap on a free initial depletion."),
    "priors": Flag(
        list[str], "NAME=MEDIAN,CV", "On r, K or initial_depletion. Repeatable.", _priors, "prior"
    ),
    "shape": Flag(str, "NUMBER|free", "The shape of a curve that has one. Default: free."),
    "natural_mortality": Flag(float, "M", "M in Shepherd's curve. Default: 0.3."),
    "lag": Flag(float, "YEARS", "Delay growth by this many years."),
    "efficiency_gain": Flag(float, "PERCENT", "An undetected yearly gain in fishing power."),
    "efficiency_from": Flag(int, "YEAR", "The last year without that gain."),
    "first_year": Flag(int, "YEAR", "Drop the years before this one."),
    "early_catches": Flag(bool, None, "Start from the stock's separately listed earlier catches."),
    "change": Flag(str, "q|r", "Estimate a step change in q or r."),
    "change_year": Flag(int, "YEAR", "The first year after that change."),
    "effort_power": Flag(str, "NUMBER|free", "Let q vary as effort to this power."),
    "catch_discount": Flag(float, "NUMBER", "Biomass lost for each unit caught. Default: 1."),
    "fleet_weights": Flag(bool, None, "Weight the first index by one fleet's effort."),
    "effort_window": Flag(int, "YEARS", "The span of Gulland's mean effort. Default: 3."),
    "percentile": Flag(float, "NUMBER", "The hockey-stick rule's percentile. Default: 35."),
}


model_flags = group("options", _FLAGS)
