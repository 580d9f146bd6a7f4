"""Evaluating a parsed formula on arrays."""

from collections.abc import Callable
from typing import Any

import numpy as np

from projavg._method.seats import swing_win_probability, win_probability
from projavg._model.arrays import Floats
from projavg._model.formula import Formula, Operation


def _comparison(compare: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Floats]:
    def one_or_zero(left: Any, right: Any) -> Floats:
        # A share that is one half on paper must not win or lose by rounding.
        tied = np.isclose(left, right, rtol=1e-12, atol=0)
        return np.where(tied, compare(0, 0), compare(left, right)).astype(float)

    return one_or_zero


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": np.add,
    "subtract": np.subtract,
    "multiply": np.multiply,
    "divide": np.divide,
    "power": np.power,
    "negative": np.negative,
    "greater": _comparison(np.greater),
    "greater_equal": _comparison(np.greater_equal),
    "less": _comparison(np.less),
    "less_equal": _comparison(np.less_equal),
    "abs": np.abs,
    "sqrt": np.sqrt,
    "log": np.log,
    "exp": np.exp,
    "min": np.minimum,
    "max": np.maximum,
    "win_probability": win_probability,
    "swing_win_probability": swing_win_probability,
}


def evaluate(formula: Formula, look_up: Callable[[str], Floats]) -> Floats:
    """NaN wherever any step is undefined: `min(x / 0, 1)` must not pass for 1."""
    stack: list[Any] = []
    undefined: Any = False
    with np.errstate(all="ignore"):
        for step in formula.steps:
            if isinstance(step, Operation):
                stack[-step.arity :] = [_OPERATIONS[step.name](*stack[-step.arity :])]
            else:
                stack.append(look_up(step) if isinstance(step, str) else np.float64(step))
            undefined = undefined | ~np.isfinite(stack[-1])
    return np.where(undefined, np.nan, stack[0])
