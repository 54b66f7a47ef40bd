"""Bounded load from wrk, on loopback."""

import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.public_data import Rows

SECONDS = 3

_SCRIPT = """
local bodies, prepared, turn = {}, {}, 0
for line in io.lines("bodies") do bodies[#bodies + 1] = line end
function init()
  for place, body in ipairs(bodies) do
    prepared[place] = wrk.format("POST", nil, {["Content-Type"] = "application/json"}, body)
  end
end
function request()
  turn = turn % #prepared + 1
  return prepared[turn]
end
function done(summary, latency)
  local errors = summary.errors
  print(summary.requests / summary.duration * 1e6, latency:percentile(50) / 1e3,
        latency:percentile(99) / 1e3, errors.status + errors.timeout + errors.connect)
end
"""


class Load(NamedTuple):
    per_second: float
    p50_ms: float
    p99_ms: float


def run_wrk(url: str, rows: Rows, batch: int, connections: int, **options: Any) -> Load:
    """Requests of `batch` rows, cycling through `rows`."""
    unlabelled = [{name: value for name, value in row.items() if name != "label"} for row in rows]
    starts = range(0, len(rows) - batch + 1, batch)
    bodies = (
        json.dumps({"rows": unlabelled[start : start + batch], **options}) for start in starts
    )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "bodies").write_text("\n".join(bodies))
        Path(folder, "script.lua").write_text(_SCRIPT)
        command = ["wrk", "-t1", f"-c{connections}", f"-d{SECONDS}s", "--timeout", "60s"]
        output = subprocess.check_output([*command, "-s", "script.lua", url], cwd=folder, text=True)
    *figures, errors = map(float, output.splitlines()[-1].split())
    if errors:
        raise RuntimeError(f"{url} gave errors:\n{output}")
    return Load(*figures)
