"""Run the quickstart, or reuse its analyses, and draw the README's plot."""

from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from scipy import stats

from seisrel.workflows import load_study, run_study

HERE = Path(__file__).parent
# Okabe and Ito's, as in the reports
COLOURS = ("#0072b2", "#d55e00", "#009e73")


def main() -> None:
    results = run_study(load_study(HERE / "quickstart.toml"), HERE / "quickstart-results")
    rows = results.reliability.query("limit_state == 'CP' and site == 'Guwahati'")
    pga_g = np.linspace(0.01, 3, 200)
    with rc_context({"font.size": 9, "axes.spines.top": False, "axes.spines.right": False}):
        figure = Figure(figsize=(8, 2.8), layout="constrained")
        curves, indices = figure.subplots(1, 2)
        for number, row in enumerate(rows.itertuples()):
            chance = stats.lognorm(row.dispersion, scale=row.median_g).cdf(pga_g)
            curves.plot(pga_g, chance, color=COLOURS[number], label=row.frame)
            indices.plot([row.lower, row.upper], [row.frame] * 2, color=COLOURS[number])
            indices.plot(row.reliability_index, row.frame, "o", color=COLOURS[number])
        curves.set(xlabel="PGA (g)", ylabel="Probability of reaching CP")
        curves.legend()
        indices.axvline(rows["target_index"].iloc[0], color="black", ls=":", label="Target")
        indices.set(xlabel="Annual CP index at Guwahati (95% interval)")
        indices.set_ylim(len(rows) - 0.5, -0.5)
        indices.legend()
        figure.savefig(HERE.parent / "docs" / "quickstart.png", dpi=110)


if __name__ == "__main__":
    main()
