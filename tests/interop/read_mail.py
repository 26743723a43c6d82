"""Prints, as one JSON list, how Python's email package reads each given file."""

import base64
import email
import email.policy
import json
import sys


def readable(text):
    """Raw UTF-8 in a header (RFC 6532) is parsed into surrogate escapes."""
    if text is None:
        return None
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def addresses_of(part):
    addresses = {}
    for name, header in part.items():
        if hasattr(header, "addresses"):
            addresses.setdefault(name.lower(), []).extend(
                {
                    "name": readable(mailbox.display_name),
                    "address": readable(mailbox.addr_spec),
                }
                for mailbox in header.addresses
            )
    return addresses


def describe(part):
    content = part.get_payload(decode=True)
    content_type = part["Content-Type"]
    encoding = part["Content-Transfer-Encoding"]
    cid = part["Content-ID"]
    children = part.get_payload() if part.is_multipart() else []
    return {
        "headers": [[name, str(value)] for name, value in part.items()],
        "addresses": addresses_of(part),
        "type": part.get_content_type(),
        "params": dict(content_type.params) if content_type else {},
        "filename": readable(part.get_filename()),
        "cid": cid.strip().strip("<>") if cid else None,
        "disposition": part.get_content_disposition(),
        "encoding": encoding.cte if encoding else None,
        "content": None if content is None else base64.b64encode(content).decode(),
        "parts": [describe(child) for child in children],
    }


def defects_of(message):
    for part in message.walk():
        for defect in part.defects:
            yield f"{part.get_content_type()}: {defect!r}"
        for name, header in part.items():
            for defect in header.defects:
                yield f"{name}: {defect!r}"


def read(path):
    # Not message_from_binary_file, which would change the line ends.
    with open(path, "rb") as file:
        message = email.message_from_bytes(file.read(), policy=email.policy.default)
    # A body's defects are found only once it has been decoded.
    description = describe(message)
    return {**description, "defects": list(defects_of(message))}


if __name__ == "__main__":
    json.dump([read(path) for path in sys.argv[1:]], sys.stdout)
