"""How a report and its settings are named on a page."""

KINDS = {
    "stock": "Stock assessment",
    "vpa": "Virtual population analysis",
    "joint": "Age-structured assessment",
    "standardisation": "CPUE standardisation",
    "omp": "Management procedure",
}


def model_name(model: str) -> str:
    return model.capitalize() if model == "flat-topped" else model.title()


def subtitle(model: str, variant: str) -> str:
    return ", ".join(filter(None, [model and f"{model_name(model)} model", variant]))


def setting(value: object) -> str:
    if value is None:
        return "not set"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.12g}" if isinstance(value, float) else str(value)
