"""Andrew's projections in Tables 8.1-8.8, the catch limits of section 8.3, and Table 8.9."""

from hake.checks.chapters import Values
from hake.checks.chapters._chapter_8 import table
from hake.checks.sampling import cv
from hake.production import advice, fit
from hake.production.read.builtin import BUILT_IN
from hake.production.read.loader import load


def computed(stock: str, model: str) -> Values:
    if not stock:
        return _pooled(model)
    best = fit(load(stock), model)
    draws, place = best.bootstrap(), table(stock, model)
    quotas = advice.project(best, advice.f01, 2).catch
    second_cv = cv(advice.project(draws, advice.f01, 2).catch[1])
    found = {(place, "Q0.1(86)"): quotas[1], (place, "c.v. of Q0.1(86)"): second_cv}
    for fraction in (1.0, 0.9, 0.8):
        outlook, case = advice.outlook(draws, fraction), f"at {fraction:.0%} of Q0.1"
        found[place, f"Rate of increase {case} (%)"] = 100 * outlook.increase
        found[place, f"c.v. of the rate of increase {case}"] = outlook.increase_cv
        found[place, f"Probability of decline {case} (%)"] = 100 * outlook.decline_below_bmsy

    gfr = fit(load(stock), model, method="gfr").bootstrap()
    return found | {
        ("Section 8.3", "Dynamic: catch limit for 1985"): advice.discounted(quotas[0], draws),
        ("Section 8.3", "Dynamic: catch limit for 1986"): quotas[1] * (1 - second_cv / 2),
        ("Section 8.3", "GFR: catch limit for 1985"): advice.discounted(gfr.fit.quota(), gfr),
        ("Table 8.9", "Twice Fmsy"): 2 * best.raw["h_msy"],
        ("Table 8.9", "c.v. of twice Fmsy"): cv(draws["h_msy"]),
    }


def _pooled(model: str) -> Values:
    pool = advice.harvest_fractions([fit(load(name), model).bootstrap() for name in BUILT_IN])
    return {
        ("Table 8.9", "Weighted mean of twice Fmsy"): 2 * pool.mean,
        ("Table 8.9", "c.v. of the weighted mean"): pool.cv,
        ("Table 8.9", "Weighted mean less half its s.e."): 2 * pool.h_msy,
        ("Table 8.9", "Pooled harvest fraction at MSY"): pool.h_msy,
        ("Table 8.9", "Pooled harvest fraction at f0.1"): pool.h_f01,
        ("Section 8.3", "c.v. of the pooled harvest fraction"): pool.cv,
    }
