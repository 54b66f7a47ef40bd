"""Pin the npm tools and all that they need, by version and hash, for any registry to serve."""

import json
import subprocess
from pathlib import Path

FIELDS_WITH_URLS = {"resolved", "funding", "deprecated"}

subprocess.run(["npm", "install", "--package-lock-only", "--silent", "--no-audit"], check=True)
file = Path("package-lock.json")
lock = json.loads(file.read_text())
for package in lock["packages"].values():
    for field in FIELDS_WITH_URLS:
        package.pop(field, None)
file.write_text(json.dumps(lock, indent=2) + "\n")
