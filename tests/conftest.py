import pytest
from hypothesis import HealthCheck, settings

import leidenscope as ls

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def karate():
    return ls.load_example("karate")


@pytest.fixture(scope="session")
def brain():
    return ls.load_example("brain")
