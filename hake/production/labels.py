"""The estimates' names in words."""

from hake import words
from hake.production.curves import CURVES
from hake.production.options import FREE, Options
from hake.production.stock import Stock

# A name, and which of the stock's units it takes. {last} and {next} are years.
_LABELS = {
    "r": ("Growth rate r", "per year"),
    "r_thesis": ("r × ln K, the Fox r of Andrew (1986)", ""),
    "K": ("Carrying capacity K", "catch"),
    "q": ("Catchability q", ""),
    "alpha": ("Unfished CPUE α", "index"),
    "beta": ("Slope β", ""),
    "inertia": ("Inertia G", ""),
    "msy": ("MSY", "catch"),
    "b_msy": ("Bmsy", "catch"),
    "h_msy": ("Harvest fraction at MSY, Fmsy", ""),
    "h_f01": ("Harvest fraction at f0.1", ""),
    "effort_msy": ("Effort at MSY", "effort"),
    "effort_f01": ("Effort at f0.1", "effort"),
    "expected_cpue": ("Expected CPUE in {last}", "index"),
    "biomass": ("Biomass at the start of {next}", "catch"),
    "depletion": ("Depletion B/K {now}", ""),
    "b_over_bmsy": ("B/Bmsy {now}", ""),
    "f_over_fmsy": ("F/Fmsy in {last}", ""),
    "quota_steady_state": ("Steady-state quota for {next}", "catch"),
    "quota_msy": ("MSY quota for {next}", "catch"),
    "quota_f01": ("f0.1 quota for {next}", "catch"),
    "quota_ices": ("Catch under the ICES rule for {next}", "catch"),
    "process_sd": ("Process error σ", ""),
    "autocorrelation": ("Autocorrelation of index errors ρ", ""),
    "second_quota_f01": ("f0.1 quota for the year after", "catch"),
    "mid_year_biomass": ("Biomass in mid-{last}", "catch"),
    "b_f01": ("Equilibrium biomass under f0.1", "catch"),
    "b_msy_over_k": ("Bmsy/K", ""),
    "sigma": ("Residual s.d. σ", ""),
    "initial_depletion": ("Initial depletion B1/K", ""),
    "shape": ("Shape of the curve", ""),
    "q_change": ("q after the change, over q before", ""),
    "r_change": ("r after the change, over r before", ""),
    "effort_power": ("Power of effort in q", ""),
}


def label(name: str, stock: Stock, status_ahead: bool = True) -> str:
    """`status_ahead`: the status is that of the start of the next year, and not of the last."""
    text, kind = _LABELS.get(name, (name.replace("_", " ").capitalize(), ""))
    units = {"catch": stock.catch_unit, "effort": stock.effort_unit, "index": stock.indices[0].unit}
    if name in ("q", "sigma") and len(stock.indices) > 1:
        text += ", first index"
    last = int(stock.years[-1])
    now = f"at the start of {last + 1}" if status_ahead else f"in {last}"
    return words.labelled(text.format(last=last, next=last + 1, now=now), units.get(kind, kind))


def assumptions(options: Options) -> list[tuple[str, str]]:
    """The settings of a dynamic fit in words. Extensions appear only when they are switched on."""

    def setting(value: float | str) -> str:
        return "Estimated" if value == FREE else f"Assumed to be {value:g}"

    o, curve = options, CURVES[options.model]
    cap = f", up to {o.max_initial_depletion:g}" if o.max_initial_depletion else ""
    priors = (f"{p.parameter}, median {p.median:g}, c.v. {p.cv:g}" for p in o.priors)
    rows = {
        "Production curve": f"{curve.title[0].upper()}{curve.title[1:]}: G = {curve.equation}",
        "Shape": curve.has_shape and setting(o.shape),
        "Natural mortality M": curve.uses_mortality and setting(o.natural_mortality),
        "Residuals": "Square root" if o.likelihood == "sqrt" else "Log-normal",
        "Weights": o.fleet_weights and "One fleet's effort",
        "The index measures": f"{'Mid' if o.index_timing == 'mid' else 'Start-of'}-year biomass",
        "First biomass over K": setting(o.initial_depletion) + cap,
        "Log-normal priors": "; ".join(priors).replace("_", " "),
        "Years": o.first_year and f"From {o.first_year}",
        "Earlier catches": o.early_catches and "Included",
        "Lag in growth (years)": o.lag and setting(o.lag),
        "Gain in fishing power": o.efficiency_gain
        and f"Assumed {o.efficiency_gain:g}% a year after {o.efficiency_from or 'the first year'}",
        "Step change": o.change and f"In {o.change}, from {o.change_year}",
        "Power of effort in q": o.effort_power and setting(o.effort_power),
        "Catch discount": o.catch_discount != 1 and setting(o.catch_discount),
    }
    return [(name, str(text)) for name, text in rows.items() if text]
