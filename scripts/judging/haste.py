"""Bring the parts that wait for a long search within reach of small models."""

from contextlib import AbstractContextManager
from typing import Any
from unittest.mock import patch

import numpy as np

from mipsolve.core.strategy import EMPHASES, HASTY, Strategy

HASTY_SHARE = 0.4  # of the soak's seeds


def is_hasty(seed: int) -> bool:
    return np.random.default_rng([seed, 2]).random() < HASTY_SHARE


def in_haste(strategy: Strategy = HASTY) -> AbstractContextManager[Any]:
    """Within this block the default emphasis stands for the strategy."""
    return patch.dict(EMPHASES, balanced=strategy)
