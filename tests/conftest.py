from pathlib import Path

import pytest
from hypothesis import settings

import olmed

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def zeleny():
    return olmed.examples.zeleny()


@pytest.fixture
def paper_preferences():
    return [olmed.examples.zeleny_preference(mu, nu) for mu, nu in olmed.examples.zeleny_cases()]


@pytest.fixture(params=["eaves", "decomposition"])
def method(request):
    return request.param


@pytest.fixture(params=["native", "highs"])
def lp(request):
    return request.param


@pytest.fixture
def public_models():
    folder = Path(__file__).parents[2] / "shared" / "models"
    if not folder.is_dir():
        pytest.skip("the public models are not beside the checkout")
    return folder
