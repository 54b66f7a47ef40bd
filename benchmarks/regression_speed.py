"""Regression against MAPIE's CV+ on california, measured as `benchmarks.speed` does."""

from functools import partial

from benchmarks import public_data, speed
from benchmarks.load import run_wrk
from benchmarks.report import print_table
from benchmarks.speed import best_load, in_turns, timed

RULES = ("bb", "conformal_randomized")


def main() -> None:
    rows = public_data.load(public_data.data_folder(__doc__), "california")
    train, test = public_data.every_fourth(rows)
    with speed.own_server() as server, speed.peer_server() as peer:
        fit = partial(speed.fit, server, server.upload(train), task="regression")
        peer.post("/load", json={"rows": train}).raise_for_status()
        (our_fit, path), (their_fit, reply) = in_turns(
            partial(timed, fit), partial(timed, peer.post, "/regression/fit")
        )
        reply.raise_for_status()
        ours = [
            partial(best_load, server.client, f"{path}/predict", set_rule=rule) for rule in RULES
        ]
        routes = [*ours, partial(best_load, peer, "/regression/predict")]
        singles, batches = (
            in_turns(*(partial(r, test, size) for r in routes)) for size in (1, 1000)
        )
        paths = fit(group_by=["ocean_proximity"]), path
        grouped, plain = (run_wrk(f"{server.url}{p}/predict", test, 1000, 1).p50_ms for p in paths)
    lines = [
        [f"`{rule}`", *(speed.rate_cell(loads[at], loads[-1]) for loads in (singles, batches))]
        for at, rule in enumerate(RULES)
    ]
    print_table(
        "epredict / MAPIE",
        ["rule", "1-row requests a second", "1,000-row requests a second"],
        lines,
    )
    others = [
        ["Seconds to fit", speed.fit_cell(our_fit, their_fit)],
        [
            "1,000 rows under `bb`, grouped by `ocean_proximity` / ungrouped",
            f"{grouped:.0f} / {plain:.0f} ms",
        ],
    ]
    print_table("Other", ["on california", "result"], others)


if __name__ == "__main__":
    main()
