"""Run `tsc --checkJs`, and report its errors in every file that `exempt.txt` does not list.

tsconfig's `exclude` cannot do this, since tsc also checks whatever a checked file imports.
"""

import re
import subprocess
import sys
from pathlib import Path

# These count in any file, since tsc checks no types after one.
SYNTAX_ERROR = re.compile(r"error TS1\d{3}:")

exempt = Path(__file__).with_name("exempt.txt").read_text().split()
command = ["node_modules/.bin/tsc", "--checkJs", "--pretty", "false"]
tsc = subprocess.run(command, stdout=subprocess.PIPE, text=True)
# An error starts "file(line,column)", and its further lines are indented.
errors = re.findall(r"^\S.*\n(?: .*\n)*", tsc.stdout, re.MULTILINE)
if tsc.returncode and not errors:
    sys.exit("tsc did not run to its end.")
if reported := [e for e in errors if e.partition("(")[0] not in exempt or SYNTAX_ERROR.search(e)]:
    sys.exit("".join(reported))
