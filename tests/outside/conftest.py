from collections.abc import Iterator

import pytest
from harness import serving


@pytest.fixture
def server() -> Iterator[str]:
    with serving() as url:
        yield url
