"""Try each claim, print the tables of docs/paper.md, and draw its plots."""

from pathlib import Path

from matplotlib.figure import Figure

from benchmarks import public_data
from benchmarks.claims import efficiency, validity
from benchmarks.report import print_table

PLOTS = Path(__file__).parents[2] / "docs" / "images" / "paper.png"


def main() -> None:
    folder = public_data.data_folder(__doc__)
    figure = Figure(figsize=(11, 7.5), layout="constrained")
    (sessions, unbounded), (groups, curve) = figure.subplots(2, 2)
    findings = [
        *validity.space_wise(),
        *validity.time_wise(sessions),
        *validity.unbounded(unbounded),
    ]
    conditional, by_group = validity.within_groups(public_data.load(folder, "adult"), groups)
    findings += [conditional, *efficiency.efficiency(public_data.load(folder, "sat"), curve)]
    for draw_line in (sessions.axhline, unbounded.axhline, groups.axvline):
        draw_line(1, color="black", linewidth=0.7)
    figure.savefig(PLOTS, dpi=90)
    verdicts = [
        [claim, measured, "yes" if agrees else "**no**"] for claim, measured, agrees in findings
    ]
    print_table("Claims", ["claim", "measured", "agrees"], verdicts)
    print_table("Groups of adult", ["group", "without groups", "with groups"], by_group)


if __name__ == "__main__":
    main()
