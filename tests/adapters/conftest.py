import pytest

from tests.adapters import kits


@pytest.fixture(params=kits.ALL)
def kit(request):
    return request.param()


@pytest.fixture(params=kits.ALL)
def other_kit(request):
    return request.param()


@pytest.fixture(params=kits.NATIVE)
def native(request):
    return request.param()


@pytest.fixture(params=kits.FRAMEWORKS)
def framework(request):
    return request.param()
