"""What Elmehrgui, Qarash and Ihab print, by equation and table. The paper has no numbers.

``C`` is the price, ``SV`` the resale value, ``D`` the depreciation and ``R`` the repair cost.
``T`` is what the paper calls the total maintenance cost, and ``T_a`` its average. We write ``u``
and ``k`` for the variables of the integral and the sum, and ``i`` for a whole number of periods,
as the tables do. The sums are printed with a "dt", which is one period.
"""

import sympy as sp

t, u, C, D, SV = sp.symbols("t u C D SV", positive=True)
i, k = sp.symbols("i k", integer=True, positive=True)
R, T, T_a = sp.symbols("R T T_a", cls=sp.Function)

PRINTED_DEPRECIATION = C - SV
PRINTED_1 = D + sp.Integral(R(u), (u, 0, t))
PRINTED_2 = (D + sp.Integral(R(u), (u, 0, t))) / t
PRINTED_3 = D + sp.Sum(R(k), (k, 0, i))
PRINTED_4 = (D + sp.Sum(R(k), (k, 0, i))) / i
#: The last column of Table 1. Its heading, "7 = 6/1", divides the total by the period.
PRINTED_TABLE_1_HEADING = T(i) / i
PRINTED_TABLE_1_CELL = T_a(i) / i
#: Table 2 marks as the optimum the first period that passes this test.
PRINTED_TABLE_2 = T_a(i) > T_a(i - 1)
