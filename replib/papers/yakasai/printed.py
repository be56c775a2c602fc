"""What Yakasai prints, by equation number. Our copy has a script l where e is meant.

``r`` is the hazard and ``n`` its integral, ``S`` the salvage value, ``S_r`` the cost of a repair
and ``S_0`` the price. Of an equation whose right side is zero, the left side is stored.
"""

import sympy as sp

t, alpha, beta, lam, S_r, S_0 = sp.symbols("t alpha beta lambda S_r S_0", positive=True)
r, n, S = sp.symbols("r n S", cls=sp.Function)

PRINTED_3_1 = (S_r * n(t) + S_0 - S(t)) / t
PRINTED_3_2 = S_0 * (1 - sp.exp(-alpha / t))
PRINTED_3_3 = (S_r * n(t) + S_0 * sp.exp(-alpha / t)) / t
PRINTED_3_4 = (t * r(t) - n(t)) * S_r + (alpha / t - 1) * S_0 * sp.exp(-alpha / t)
PRINTED_4_1 = 1 - sp.exp(-((lam * t) ** beta))
PRINTED_4_2 = (lam * t) ** beta * (beta - 1) * S_r + (alpha / t - 1) * S_0 * sp.exp(-alpha / t)
PRINTED_4_3 = (S_0 / ((beta - 1) * S_r)) ** (1 / beta) / lam
PRINTED_4_4_HAZARD = lam * beta * (lam * t) ** (beta - 1)
PRINTED_4_4 = S_0 / ((beta - 1) * S_r)
_ROOT = ((beta - 1) * S_r / S_0) ** (1 / beta)
PRINTED_4_5 = lam * S_0 / (beta - 1) * _ROOT * (1 + (beta - 1) * sp.exp(-alpha * lam * _ROOT))
PRINTED_4_6 = lam * beta * S_r * (S_0 / (S_r * (beta - 1))) ** (1 - 1 / beta)
PRINTED_4_7 = alpha
PRINTED_4_8_REPAIRS = lam * alpha
PRINTED_E = sp.Rational("2.72")
PRINTED_4_8 = lam * S_r + S_0 / (PRINTED_E * alpha)
#: Phelps's ranking of the three older policies, as reported: their numbers, best first.
PRINTED_RANKING = (1, 2, 3)
