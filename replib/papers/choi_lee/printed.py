"""What Choi and Lee print, slips included, in the paper's symbols.

``T`` is the replacement age, ``lam`` the rate of the horizon and ``p`` the rate at which the
salvage value ``S`` declines. ``C1`` is the cost of a repair and ``C2`` the price.
"""

from __future__ import annotations

import sympy as sp
from sympy import exp

T, t, C1, C2, lam, p, alpha = sp.symbols("T t C_1 C_2 lambda p alpha", positive=True)
k = sp.Symbol("k", integer=True, nonnegative=True)
H, S, ETC, ETCS = sp.symbols("H S ETC ETCS", cls=sp.Function)
#: The best ages with salvage considered, and not considered.
T_c, T_nc = sp.symbols("T_c T_nc")

_E = exp(lam * T)

PRINTED_FIRST_SERIES = 1 / (_E - 1)
PRINTED_SECOND_SERIES = _E / (_E - 1)
#: What equations 7 and 8 take from ETC(T). The second is K(T).
PRINTED_7 = (S(T) + lam * _E * sp.Integral(S(t) * exp(-lam * t), (t, 0, T))) / (_E - 1)
PRINTED_8 = C2 / (p + lam) * (p * exp(-p * T) + lam * _E) / (_E - 1)
PRINTED_K_LIMIT = sp.S.Zero
PRINTED_DK = (-p * (p + lam) * exp((p - lam) * T) + p**2 * exp(-p * T) - lam**2 * _E) / (
    _E - 1
) ** 2
PRINTED_D2K = (
    p * (p + 1) * exp((p - 2 * lam) * T) * ((p + lam) * _E - 2)
    + _E * (_E - 1) * (lam**3 - p**3 * exp(-p * T))
    + exp(-p * T) * (p * (p**2 - lam**2) * _E - p**3)
) / (_E - 1) ** 4
#: The order of the derivative of K that is said to rise, because the second is positive.
PRINTED_RISING_ORDER = 2
PRINTED_9 = ETC(T_c) - ETCS(T_nc)

#: The numerical example: α and β of H = α t ** β, and the values of C2 / C1 and of λ.
PRINTED_COEFFICIENT = 1
PRINTED_SHAPE = 2
PRINTED_COST_RATIOS = (2, 4, 6, 8)
PRINTED_HORIZON_RATES = (0.1, 1)

#: Points read from Figures 3 to 6, as ("T" or "delta", λ, C2 / C1, p, value). Our copy of the
#: paper has no figures, so there are none.
PRINTED_POINTS: list[tuple[str, float, float, float, float]] = []
