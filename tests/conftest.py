import os

import pytest

os.environ["FEWQUAKE_PROGRESS"] = "0"
# Two tests run at once, and the linear algebra's idle threads would spin against each other.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"


@pytest.fixture
def real_data():
    if not os.environ.get("FEWQUAKE_DATA"):
        pytest.skip("real-data check: set FEWQUAKE_DATA to run it")


def pytest_unconfigure(config):
    if reporter := config.pluginmanager.get_plugin("terminalreporter"):
        passed, failed, errors, skipped = (
            len(reporter.stats.get(kind, [])) for kind in ("passed", "failed", "error", "skipped")
        )
        print(f"{passed} passed, {failed + errors} failed, {skipped} skipped")
