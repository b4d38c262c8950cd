"""Reports: run the notebooks, write self-contained pages, and compare two runs.

A run goes plan -> subjects -> jobs -> work -> folder -> index, one module each. Nothing heavy is
imported until there is work to do, so an unchanged rerun is quick.
"""

from hake.reporting.comparison import compare
from hake.reporting.outcome import Report, Run
from hake.reporting.run import report

__all__ = ["Report", "Run", "compare", "report"]
