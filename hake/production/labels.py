"""The estimates' names in words."""

from hake import words
from hake.stock import Stock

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
    "sigma": ("Residual s.d. σ", ""),
    "initial_depletion": ("Initial depletion B1/K", ""),
    "shape": ("Shape of the curve", ""),
    "q_change": ("q after the change, over q before", ""),
    "r_change": ("r after the change, over r before", ""),
    "effort_power": ("Power of effort in q", ""),
}


def label(name: str, stock: Stock, method: str = "dynamic") -> str:
    text, kind = _LABELS.get(name, (name.replace("_", " ").capitalize(), ""))
    units = {"catch": stock.catch_unit, "effort": stock.effort_unit, "index": stock.indices[0].unit}
    last = int(stock.years[-1])
    now = f"at the start of {last + 1}" if method == "dynamic" else f"in {last}"
    return words.labelled(text.format(last=last, next=last + 1, now=now), units.get(kind, kind))
