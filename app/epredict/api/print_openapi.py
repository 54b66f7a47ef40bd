"""`python -m epredict.api.print_openapi` writes `openapi.yaml` to standard output."""

import json
import sys

import yaml

from epredict.api.app import create_api
from epredict.settings import Settings

if __name__ == "__main__":
    # Through JSON, so that shared objects do not become YAML anchors.
    plain = json.loads(json.dumps(create_api(Settings()).openapi()))
    text = yaml.safe_dump(plain, sort_keys=False, allow_unicode=True, width=100)
    sys.stdout.buffer.write(text.encode())
