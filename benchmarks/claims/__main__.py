"""Try each claim, print the tables of docs/paper.md, and draw its plots."""

from pathlib import Path

from matplotlib.figure import Figure

from benchmarks import public_data
from benchmarks.claims import efficiency, gaussian, long_run, validity
from benchmarks.report import print_table

PLOTS = Path(__file__).parents[2] / "docs" / "images" / "paper.png"


def main() -> None:
    folder = public_data.data_folder(__doc__)
    figure = Figure(figsize=(11, 11), layout="constrained")
    (sessions, unbounded), (groups, curve), (few, many) = figure.subplots(3, 2)
    adult = public_data.load(folder, "adult")
    findings = [
        *validity.space_wise(),
        *validity.time_wise(sessions),
        long_run.iterated_logarithm(),
        *validity.unbounded(unbounded),
    ]
    conditional, by_group = validity.within_groups(adult, groups)
    findings += [conditional, long_run.group_time_averages(adult)]
    findings += [
        *efficiency.efficiency(public_data.load(folder, "sat"), curve),
        *gaussian.comparison(),
    ]
    gaussian.draw(few, rows=10, reach=7)
    gaussian.draw(many, rows=100, reach=5)
    for draw_line in (sessions.axhline, unbounded.axhline, groups.axvline):
        draw_line(1, color="black", linewidth=0.7)
    figure.savefig(PLOTS, dpi=90)
    verdicts = [
        [claim, measured, "yes" if agrees else "**no**"] for claim, measured, agrees in findings
    ]
    print_table("Claims", ["claim", "measured", "agrees"], verdicts)
    print_table("Groups of adult", ["group", "without groups", "with groups"], by_group)
    levels = ["n, power", "e = 3.16", "e = 10", "e = 31.6", "e = 100"]
    print_table("|t|: Shafer, Vovk–Sellke", levels, gaussian.at_jeffreys_levels())


if __name__ == "__main__":
    main()
