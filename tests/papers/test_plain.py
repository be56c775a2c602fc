import pytest

from replib.papers._plain import plain


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"$t_u$ and $t^2$, at 5%", "t_u and t^2, at 5%"),
        (r"$e^{(\lambda - p) T}$", "e^((λ - p) T)"),
        (r"$\frac{C_2}{p + \lambda}$", "C_2/(p + λ)"),
        (r"$\frac{1}{2} x + \frac{1}{\lambda} + 1$", "(1/2) x + 1/λ + 1"),
        (r"$\frac{1}{\frac{a}{b}}$", "1/(a/b)"),
        (r"$\frac{T(i)}{i}$", "T(i)/i"),
        (r"$\sqrt{2 C_1 / C_2} \le T^{*}$", "√(2 C_1 / C_2) <= T*"),
        (r"$H{\left(t \right)} \to \infty$", "H(t) -> ∞"),
        (r"$\mathrm{ETC}''(4) = -0.0423$", "ETC''(4) = -0.0423"),
        (r"$C_1H(T)$", "C_1 H(T)"),
        (r"$10{,}000$", "10,000"),
    ],
)
def test_plain_text_keeps_the_meaning(latex, text):
    assert plain(latex) == text


@pytest.mark.parametrize("text", [r"$\wp$", "$t"])
def test_what_it_cannot_convert_is_an_error(text):
    with pytest.raises(ValueError, match=r"no plain form|not closed"):
        plain(text)
