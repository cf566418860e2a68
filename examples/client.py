import json
import subprocess

command = ["shopilp", "batch", "models/rules/cafe.toml", "-"]
with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as batch:
    assert batch.stdin and batch.stdout
    for customer, rules in [("member", []), ("guest", ["used[member-*] = 0"])]:
        line = {"id": customer, "basket": {"croissant": 2}, "rules": rules}
        print(json.dumps(line), file=batch.stdin, flush=True)
        print(customer, json.loads(batch.stdout.readline())["price"])
