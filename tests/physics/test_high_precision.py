import numpy as np
import pytest

from support.high_precision import KINDS, errors, random_problem


@pytest.mark.parametrize("kind", KINDS)
def test_the_error_is_no_more_than_rounding_the_inputs_would_cause(kind):
    """A kilometre is a million radians, so no fixed tolerance suits both it and a nanometre."""
    found = []
    for seed in range(4 if kind == "many layers" else 60):
        error, sensitivity = errors(random_problem(kind, seed))
        assert np.all(error <= 30 * sensitivity + 1e-13), (seed, error, sensitivity)
        found.append(error)
    assert np.all(np.median(found, axis=0) < 1e-11)
