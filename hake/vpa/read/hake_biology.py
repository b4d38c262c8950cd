"""The growth and maturity of Cape hake, as Andrew (1986) gives them. See data/vpa/README.md."""

import tomllib

import pandas as pd

from hake.resources import data_path


def biology() -> dict[str, dict[str, float]]:
    """The parameters `growth`, `length_to_mass`, `temperature` and `age_at_maturity`."""
    return tomllib.loads(data_path("vpa", "biology.toml").read_text("utf-8"))


def growth_studies() -> pd.DataFrame:
    """The inputs of Table A9.1.1: a row for each study, with the temperatures that apply to it.

    A study of both species has a row at each species' temperature.
    """
    studies = pd.read_csv(
        data_path("vpa", "growth-studies.csv"), encoding="utf-8", dtype={"divisions": str}
    )
    degrees = biology()["temperature"]
    studies["temperature"] = [
        [degrees[species]] if species in degrees else list(degrees.values())
        for species in studies["species"]
    ]
    return studies.explode("temperature", ignore_index=True).astype({"temperature": float})
