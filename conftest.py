"""Test settings shared by tests/, the docstring examples and the notebooks."""

import numpy as np
import pytest
from hypothesis import settings

import putraffic as pt

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _docstring_names(doctest_namespace):
    """Docstring examples assume `import numpy as np` and `import putraffic as pt`."""
    doctest_namespace.update(np=np, pt=pt)
