import pytest

from lhtools.explorer import Explorer


@pytest.fixture
def view():
    return Explorer("model α = 1 species")
