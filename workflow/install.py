"""Brings .venv up to date with the lock file. It may be killed, or run twice at once."""

import fcntl
import hashlib
import subprocess
import sys
import venv
from pathlib import Path


def install() -> None:
    home = Path(".venv").absolute()
    pinned = b"".join(Path(name).read_bytes() for name in ("requirements.lock", "pyproject.toml"))
    wanted = f"{home}\n{hashlib.sha256(pinned).hexdigest()}"
    ready, unfinished = home / ".installed", home / ".installing"
    if ready.exists() and ready.read_text() == wanted:
        return
    print("Installing the locked packages in .venv", flush=True)
    # pip takes a half-written package for a whole one, and an environment that was moved points to its old place.
    moved = ready.exists() and not ready.read_text().startswith(f"{home}\n")
    venv.create(home, symlinks=True, clear=moved or unfinished.exists())
    unfinished.touch()
    pip = [str(home / "bin/python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
    for command in (
        [str(home / "bin/python"), "-m", "ensurepip", "--default-pip"],
        [*pip, "--require-hashes", "--requirement", "requirements.lock"],
        [*pip, "--no-build-isolation", "--editable", "."],
    ):
        if (done := subprocess.run(command, capture_output=True, text=True, check=False)).returncode:
            sys.exit(f"{done.stderr}The installation failed.")
    unfinished.write_text(wanted)
    unfinished.replace(ready)


if __name__ == "__main__":
    if sys.hexversion < 0x030B0000:
        sys.exit("replic needs Python 3.11 or later: make PYTHON=python3.11")
    with Path(".venv.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        install()
