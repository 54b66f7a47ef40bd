"""Rows whose signal is all in units, times and dates."""

from datetime import datetime, timedelta

import numpy as np


def written_rows(count, seed=0):
    """The label is linear in what the cells mean, with noise whose mean size is 0.8."""
    rng, rows = np.random.default_rng(seed), []
    for at in range(count):
        weight, views, fee, start, wait, hour = rng.integers(1, 24, 6).tolist()
        day = datetime(2024, 1, 1) + timedelta(days=count * seed + at)
        label = weight + views + fee + start + wait + hour + rng.normal()
        rows.append(
            {
                "weight": f"{weight}.5kg",
                "views": f"{views / 10}M" if views > 9 else f"{100 * views}K",
                "fee": f"${fee}",
                "start": f"{start:02}:15",
                "wait": f"{wait // 6}h {wait % 6}0m",
                "seen": str(day + timedelta(hours=hour)),
                "booked": int(f"{day:%Y%m%d}"),
                "label": f"{label:.2f} km",
            }
        )
    return rows
