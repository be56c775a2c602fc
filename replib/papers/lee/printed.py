"""What Lee prints, in the paper's symbols. The paper has no numbers.

``r`` is the hazard, ``R`` the cumulative hazard, ``alpha`` the threshold age and ``lam`` the
inspection rate. ``c1`` to ``c4`` are the costs of a visit, a repair, a replacement and a unit of
time past the threshold.
"""

import sympy as sp

alpha, lam, x = sp.symbols("alpha lambda x", positive=True)
c1, c2, c3, c4 = sp.symbols("c1:5", positive=True)
r, R = sp.symbols("r R", cls=sp.Function)

PRINTED_2 = alpha + 1 / lam
PRINTED_3 = c1 * (alpha * lam + 1) + c2 * R(alpha) + c3 + c4 / lam
PRINTED_4 = (c1 * (alpha * lam + 1) * lam + (c2 * R(alpha) + c3) * lam + c4) / (1 + alpha * lam)
PRINTED_A = (
    c2 * lam**2 * sp.Integral(x * r(x).diff(x), (x, 0, alpha))
    + c2 * lam * r(alpha)
    - (c3 * lam + c4) * lam
)
PRINTED_A_SLOPE = c2 * r(alpha).diff(alpha) * (1 + alpha * lam) * lam
PRINTED_A_AT_ZERO = -(c3 * lam + c4) * lam
PRINTED_A_AT_INFINITY = sp.oo
PRINTED_B = c1 * alpha**2 * lam**2 + 2 * c1 * alpha * lam + c1 + c2 * R(alpha) + c3 - alpha * c4
PRINTED_B_SLOPE = 2 * c1 * alpha**2 * lam + 2 * c1 * alpha
PRINTED_B_AT_INFINITY = sp.oo
PRINTED_NEVER_INSPECT = c1 + c2 * R(alpha) + c3 >= alpha * c4
PRINTED_BEST_RATE = -1 / alpha + sp.sqrt((c4 * alpha - c2 * R(alpha) - c3) / (c1 * alpha**2))
