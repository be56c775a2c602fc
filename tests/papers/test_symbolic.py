import pytest
import sympy as sp

from replib.papers._symbolic import identity, misprint, same

x = sp.Symbol("x", positive=True)
H = sp.Function("H")


def test_same_tells_equal_forms_from_unequal_ones():
    assert same(sp.exp(x) / (sp.exp(x) - 1), 1 / (1 - sp.exp(-x)))
    assert not same(sp.exp(x), sp.exp(x) + sp.Rational(1, 10**20))
    assert same((H(x) / x).diff(x), (x * H(x).diff(x) - H(x)) / x**2)
    assert not same(H(x).diff(x), H(x))


def test_agreement_at_a_few_points_is_no_proof():
    with pytest.raises(ArithmeticError, match="neither prove nor refute"):
        same(sp.Abs(x - 1), x - 1)


def test_identity_shows_both_forms_when_they_differ():
    assert identity(x, x, "Agreed.") == ("holds", "Agreed.")
    assert identity(2 * x, x, "Agreed.", otherwise="misprint") == (
        "misprint",
        "The derivation gives $2 x$, not the printed $x$.",
    )


def test_a_misprint_needs_the_stated_correction_to_work():
    def verdict(printed):
        return misprint(2 * x, printed, 2 * printed, "A factor 2 is missing.")[0]

    assert [verdict(printed) for printed in (x, 2 * x, sp.Integer(-42))] == [
        "misprint",
        "holds",
        "fails",
    ]
