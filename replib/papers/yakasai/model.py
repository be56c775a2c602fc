"""Periodic replacement with Yakasai's salvage curve, derived afresh; and our example."""

from __future__ import annotations

import math
from functools import cache

import numpy as np
import sympy as sp
from scipy import integrate, optimize

from replib import PeriodicReplacement, Weibull, YakasaiSalvage
from replib.papers.yakasai.printed import S_0, S, S_r, alpha, beta, lam, n, r, t

__all__ = ["EXAMPLE"]

#: Our made-up machine, in years and pounds.
EXAMPLE = PeriodicReplacement(
    Weibull.from_rate(2, 0.2), repair_cost=100, replacement_cost=1000, salvage=YakasaiSalvage(2)
)

#: The model's two choices: the salvage value, and a Weibull's mean number of repairs.
SALVAGE = S_0 * (1 - sp.exp(-alpha / t))
REPAIRS = (lam * t) ** beta

_EXCESS = sp.Symbol("b", positive=True)


def wearing_out(expression: sp.Expr) -> sp.Expr:
    """Tell sympy that beta > 1, so that it can take roots of beta - 1."""
    return sp.expand_power_base(expression.subs(beta, 1 + _EXCESS))


@cache
def cost_for_any_salvage() -> sp.Expr:
    """The bill for a cycle with a Poisson number of repairs, averaged, over its length."""
    count, mean = sp.Symbol("k", integer=True, nonnegative=True), sp.Symbol("m", positive=True)
    chance = sp.exp(-mean) * mean**count / sp.factorial(count)
    repairs = sp.summation(count * chance, (count, 0, sp.oo)).subs(mean, n(t))
    return (S_0 + S_r * repairs - S(t)) / t


def cost() -> sp.Expr:
    return cost_for_any_salvage().subs(S(t), SALVAGE)


def condition() -> sp.Expr:
    """The slope of the cost, times t ** 2."""
    return (t**2 * cost().diff(t)).subs(n(t).diff(t), r(t)).expand()


def for_weibull(expression: sp.Expr) -> sp.Expr:
    return expression.subs({r(t): REPAIRS.diff(t), n(t): REPAIRS})


def condition_without_salvage() -> sp.Expr:
    return for_weibull(condition()).subs(alpha, 0)


@cache
def upper_bound() -> sp.Expr:
    """The age t_u, which solves the condition when there is no salvage."""
    wear = sp.Symbol("w", positive=True)
    age = wear ** (1 / beta) / lam
    (solution,) = sp.solve(sp.simplify(condition_without_salvage().subs(t, age)), wear)
    return age.subs(wear, solution)


def evaluate(expression: sp.Expr, policy: PeriodicReplacement = EXAMPLE) -> sp.Expr:
    """An expression at a policy's parameters, which leaves only t."""
    assert isinstance(policy.salvage, YakasaiSalvage)
    values = {
        beta: policy.lifetime.shape,
        lam: 1 / policy.lifetime.scale,
        alpha: policy.salvage.alpha,
        S_r: policy.repair_cost,
        S_0: policy.replacement_cost,
    }
    return for_weibull(expression).subs(values)


def roots(left_side: sp.Expr, policy: PeriodicReplacement = EXAMPLE) -> list[float]:
    """The ages at which an expression changes sign, from a scan over six decades."""
    slope = sp.lambdify(t, evaluate(left_side, policy), "math")
    ages = policy.lifetime.scale * np.geomspace(1e-3, 1e3, 2001)
    changes = np.flatnonzero(np.diff([slope(age) > 0 for age in ages]))
    return [optimize.brentq(slope, ages[i], ages[i + 1]) for i in changes]


def selling_after(repairs: int) -> tuple[float, float]:
    """The example's mean age at sale, and its cost rate, if it is sold after so many repairs."""
    life = EXAMPLE.lifetime
    loss = sp.lambdify(t, evaluate(S_0 - SALVAGE), "math")

    def density(age: float) -> float:
        wear = life.cumulative_hazard(age)
        return float(
            life.hazard(age) * wear ** (repairs - 1) * math.exp(-wear) / math.gamma(repairs)
        )

    length = integrate.quad(lambda age: age * density(age), 0, math.inf)[0]
    lost = integrate.quad(lambda age: loss(age) * density(age), 0, math.inf)[0]
    return length, (EXAMPLE.repair_cost * repairs + lost) / length


def shortest_holding() -> float:
    """The age from which an early sale of the example costs more than its local minimum."""
    (dip,) = EXAMPLE.local_minima()
    return float(optimize.brentq(lambda age: EXAMPLE.cost(age) - dip.cost, 0, evaluate(alpha)))
