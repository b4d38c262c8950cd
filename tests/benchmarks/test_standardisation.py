"""A million hauls, 30 years and 150 vessels, from CSV to index, in 60 s and 2 GB."""

import json
import os
import subprocess
import sys
import time

import pytest

WRITE = """
import sys
from hake.standardisation import simulate_fleet, write_template
write_template(simulate_fleet(hauls=1_002_000, years=30, vessels=150), sys.argv[1])
"""


@pytest.mark.skipif(not hasattr(os, "wait4"), reason="peak memory is measured with wait4")
def test_a_million_hauls(tmp_path):
    # In its own process, because a child's peak memory starts from its parent's.
    subprocess.run([sys.executable, "-c", WRITE, tmp_path], check=True)
    command = [sys.executable, "-m", "hake", "standardise", tmp_path / "logbooks.toml", "--json"]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        result = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    seconds = time.perf_counter() - start
    gigabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    hauls, cpu = result["steps"][0]["left"], usage.ru_utime + usage.ru_stime
    print(f"\n{hauls} hauls: {seconds:.1f} s ({cpu:.1f} s of CPU), peak {gigabytes:.2f} GB")
    assert (hauls >= 1_000_000, len(result["years"])) == (True, 30)
    assert seconds < 60
    assert gigabytes < 2
