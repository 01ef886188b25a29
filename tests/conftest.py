"""Settings and fixtures for all tests."""

import gc

import pytest
from hypothesis import HealthCheck, settings

import leidenscope as ls

# Hypothesis tries the same examples in every run, however slow the machine is.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection():
    """Pause garbage collection while the tests and their libraries are imported."""
    gc.disable()


def pytest_collection_finish():
    """Resume it without the libraries' million lasting objects, which every full collection would walk."""
    gc.freeze()
    gc.set_threshold(20_000)
    gc.enable()


@pytest.fixture(scope="session")
def karate():
    return ls.load_example("karate")


@pytest.fixture(scope="session")
def brain():
    return ls.load_example("brain")
