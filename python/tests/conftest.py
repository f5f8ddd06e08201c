import sys

import matplotlib
import numpy as np
import pandas as pd
import pytest

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture
def samples(rng):
    """Random walks along the rows, with noise."""
    return rng.normal(size=(400, 9)).cumsum(axis=1) + rng.normal(size=(400, 9))


@pytest.fixture
def chain():
    """The correlations of a Markov chain whose neighbours have these."""

    def correlations(*links):
        position = np.concatenate([[0], np.log(links).cumsum()])
        return np.exp(-abs(position[:, None] - position))

    return correlations


@pytest.fixture
def named(chain):
    return pd.DataFrame(chain(0.8, 0.2, 0.6), list("wxyz"), list("wxyz"))


@pytest.fixture
def blocks(rng):
    """4 x 8 residuals that grow along the rows."""
    return (6 * rng.normal(size=(1500, 4, 8)).cumsum(axis=2)).astype(np.int16)
