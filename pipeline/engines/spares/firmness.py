"""How far a rate, a lead time or a fleet can move before the advised stock changes."""

import math
from collections.abc import Callable

import numpy as np

from pipeline.engines.spares.sizing import Policy, curve, meets_targets, next_does_not_pay
from pipeline.engines.spares.stock import Stock

Change = Callable[[Stock, float], Stock]

DOUBLINGS = 10
PRECISION = 1e-6


def suffices(stock: Stock, policy: Policy, spares: int) -> bool:
    """Whether the advice for this stock is `spares` or fewer."""
    if spares < stock.min_stock:
        return False
    served, level = curve(stock, policy.model_for(stock)), np.array([spares])
    if policy.weighs_cost(stock) and not next_does_not_pay(stock, served, level)[0]:
        return False
    return bool(meets_targets(stock, served(level))[0])


def limit(stock: Stock, policy: Policy, change: Change, spares: int) -> float:
    """The factor on one input up to which `spares` suffice: 0 if they never do, infinite if they do a thousandfold."""

    def enough(factor: float) -> bool:
        return suffices(change(stock, factor), policy, spares)

    now = enough(1.0)
    near, stride = 1.0, 2.0 if now else 0.5
    for _ in range(DOUBLINGS):
        far = near * stride
        if enough(far) != now:
            break
        near = far
    else:
        return math.inf if now else 0.0
    while abs(far / near - 1) > PRECISION:
        middle = (near + far) / 2
        near, far = (middle, far) if enough(middle) == now else (near, middle)
    return (near + far) / 2


def holding_range(stock: Stock, policy: Policy, change: Change, needed: int) -> tuple[float, float]:
    """The factors on one input between which exactly `needed` spares are advised."""
    return limit(stock, policy, change, needed - 1), limit(stock, policy, change, needed)
