import subprocess
import sys

import pytest

PROGRAM = """
import sys
import numpy as np
from mudline.quality import second_process
from mudline.quality.suite import Bound, Suite

suite = Suite("mast", (Bound("hs_m", 0, 20, "Waves are under 20 m."),), 0)
with second_process.expectations_ahead():
    [process] = [one.child for one in second_process._processes]
    if sys.argv[1] == "killed":
        process.kill()
    outcome = second_process.validate(suite, {"hs_m": np.array([1, 25, np.nan, -1])}, "Mast")
assert process.poll() is not None
print(outcome.unexpected["hs_m"], "Mast" in outcome.page, "great_expectations" in sys.modules)
"""


@pytest.mark.slow
@pytest.mark.parametrize(("fate", "imported_here"), [("alive", False), ("killed", True)])
def test_the_outcome_does_not_depend_on_the_second_process(fate, imported_here):
    done = subprocess.run([sys.executable, "-c", PROGRAM, fate], capture_output=True, text=True)
    assert done.stdout.strip() == f"[1 3] True {imported_here}", done.stderr


THREADS = """
from concurrent.futures import ThreadPoolExecutor
import numpy as np
from mudline.quality.second_process import expectations_ahead, validate
from mudline.quality.suite import Bound, Suite

def high_row(row):
    suite = Suite("mast", (Bound("hs_m", 0, 20, "Waves are under 20 m."),), 0)
    return validate(suite, {"hs_m": 25.0 * (np.arange(50_000) == row)}, "").unexpected["hs_m"]

with expectations_ahead(), ThreadPoolExecutor(4) as threads:
    print(np.concatenate(list(threads.map(high_row, range(4)))))
"""


@pytest.mark.slow
def test_each_thread_gets_its_own_outcome():
    command = [sys.executable, "-c", THREADS]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.stdout.strip() == "[0 1 2 3]", done.stderr
