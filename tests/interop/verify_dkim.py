"""Reads {"records": {name: text}, "messages": [base64]} and prints, for each
message, whether each of its signatures verifies."""

import base64
import json
import sys

try:
    import dkim
    import nacl  # noqa: F401 (dkim needs it for Ed25519)
except ImportError:
    sys.exit("Cannot verify signatures: apt-get install python3-dkim python3-nacl")


def verdicts(message, records):
    def look_up(name, timeout=0):
        return records[name.decode().rstrip(".")].encode()

    def verifies(index):
        try:
            return dkim.DKIM(message).verify(idx=index, dnsfunc=look_up)
        except dkim.ValidationError:
            return False

    names = [name.lower() for name, _ in dkim.DKIM(message).headers]
    return [verifies(index) for index in range(names.count(b"dkim-signature"))]


if __name__ == "__main__":
    job = json.load(sys.stdin)
    messages = [base64.b64decode(message) for message in job["messages"]]
    json.dump([verdicts(m, job["records"]) for m in messages], sys.stdout)
