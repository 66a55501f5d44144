"""Downloads an external file, when the user asks."""

import hashlib
import time
from http.client import HTTPException
from pathlib import Path
from urllib.request import urlopen

from replic.core.errors import InputError
from replic.data.sources import External
from replic.data.storage import write_atomically

_MAX_BYTES = 200_000_000


def download(source: External, folder: Path, host: str, timeout: float) -> Path:
    """Nothing is written until the whole file has arrived and its checksum is right."""
    target = folder / source.file
    if target.exists():
        if source.matches(target):
            return target
        raise InputError(
            f"{target} exists with another checksum and was left as it is; move it away to download {source.name}"
        )
    if not host.startswith(("https://", "http://")):
        raise InputError(f"the mirror must be an http or https address, not {host!r}")
    address = f"{host.rstrip('/')}/{source.location}"
    try:
        content = _receive(address, timeout)
        if (digest := hashlib.sha256(content).hexdigest()) != source.sha256:
            raise ValueError(f"its SHA-256 checksum is {digest}, not {source.sha256}")
        write_atomically(target, content)
    except (OSError, HTTPException, ValueError) as error:
        raise InputError(f"cannot fetch {source.name} from {address}: {error}") from None
    return target


def _receive(address: str, timeout: float) -> bytes:
    deadline, content = time.monotonic() + timeout, bytearray()
    with urlopen(address, timeout=min(timeout, 30)) as response:
        while part := response.read1(1 << 16):
            content += part
            if time.monotonic() > deadline:
                raise TimeoutError(f"timed out after {timeout:g} seconds")
            if len(content) > _MAX_BYTES:
                raise ValueError("it is far larger than expected")
    return bytes(content)
