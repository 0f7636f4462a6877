import pytest

from mudline.site.models import TurbineModel


@pytest.fixture(scope="session")
def variant():
    """Make the reference turbine with some keys changed."""
    return lambda **keys: TurbineModel(name="variant", based_on="nrel-5mw-oc3", **keys)
