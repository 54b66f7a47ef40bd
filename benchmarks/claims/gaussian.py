"""The Gaussian e-value, against two ways of turning Student's p-value into evidence."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from benchmarks.claims.finding import Finding
from epredict.arrays import Floats
from epredict.conformal import student_e_values, student_p_value, t_at_e_value

JEFFREYS = 10 ** np.array([0.5, 1, 1.5, 2])
# Rows, and the power. The source finds that 4 does poorly on 100 rows, and so takes 6.
SETTINGS = ((10, 4), (100, 4), (100, 6))


def rivals(t: Floats, freedom: int) -> tuple[Floats, Floats]:
    """Shafer's calibrator, and the Vovk–Sellke bound."""
    p = np.array([student_p_value(value, freedom) for value in t])
    return p**-0.5 - 1, np.where(p <= 1 / np.e, -1 / (np.e * p * np.log(p)), 1)


def _t_at(e_values: Floats, rows: int, power: int) -> Floats:
    return np.array([t_at_e_value(bar, power, rows - 1) for bar in e_values])


def comparison() -> Iterator[Finding]:
    grid = np.geomspace(JEFFREYS[0], JEFFREYS[-1], 200)
    few, poor, better = (
        np.array([grid / rival for rival in rivals(_t_at(grid, rows, power), rows - 1)])
        for rows, power in SETTINGS
    )
    claims = [
        ("On 10 rows, power 4 beats Shafer's calibrator and the bound", few, few.min() > 1),
        ("On 100 rows, power 4 does poorly", poor, poor.min() < 1),
        ("On 100 rows, power 6 does better", better, (better.min(1) > poor.min(1)).all()),
    ]
    for claim, ratios, agrees in claims:
        shafer, bound = (f"{ratio.min():.2f} to {ratio.max():.2f}" for ratio in ratios)
        measured = f"{shafer} times Shafer's; {bound} times the bound"
        yield Finding(f"Gaussian. {claim}", measured, bool(agrees))


def at_jeffreys_levels() -> Iterator[list[str]]:
    for rows, power in SETTINGS:
        t = _t_at(JEFFREYS, rows, power)
        cells = zip(t, *rivals(t, rows - 1), strict=True)
        yield [f"{rows}, {power}", *(f"{a:.2f}: {b:.1f}, {c:.1f}" for a, b, c in cells)]


def draw(axes: Axes, rows: int, reach: float) -> None:
    t = np.linspace(1, reach, 200)
    for power in (power for count, power in SETTINGS if count == rows):
        axes.semilogy(t, student_e_values(t, power, rows - 1), label=f"Gaussian, power {power}")
    for values, name in zip(rivals(t, rows - 1), ("Shafer", "Vovk–Sellke bound"), strict=True):
        axes.semilogy(t, values, "--", label=name)
    axes.hlines(JEFFREYS, 1, reach, color="grey", linewidth=0.5)
    axes.set(title=f"Evidence from {rows} rows", xlabel="|t|", ylabel="e-value", ylim=(0.5, 300))
    axes.legend()
