"""Holds shops against a JSON Schema: validate.py CASES.json"""

import json
import sys
from pathlib import Path

from jsonschema import Draft7Validator

cases = json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
Draft7Validator.check_schema(cases["schema"])
validator = Draft7Validator(cases["schema"])
for shop in cases["valid"]:
    validator.validate(shop)
for shop in cases["invalid"]:
    if validator.is_valid(shop):
        sys.exit(f"the schema accepts {shop}")
