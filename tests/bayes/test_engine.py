import logging

import numpy as np
import pytest

from seisrel.bayes._engine import convergence


@pytest.mark.stack
def test_logging_that_the_caller_turned_off_stays_off():
    logging.disable(logging.ERROR)
    try:
        convergence(np.random.default_rng(0).normal(size=(2, 50, 1)))
        assert not logging.getLogger().isEnabledFor(logging.ERROR)
    finally:
        logging.disable(logging.NOTSET)
