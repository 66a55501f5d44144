"""Runs a build's steps as forks of one process that has loaded the libraries, which saves each over a second.

`replic step` hands the server its arguments, environment and standard streams, and waits for the exit status.
With no server, as when a command is pasted or runs on a cluster, it does the work itself.
"""

import gc
import json
import os
import socket
import sys
from typing import NoReturn

ADDRESS = "REPLIC_STEP_SERVER"
ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
"""So that a step's last bits do not depend on the machine's core count."""
# No estimator is among them: a step loads its own code, and so runs what it has hashed.
_LIBRARIES = (
    "pandas",
    "pyarrow.parquet",
    "pyarrow.dataset",
    "scipy.linalg",
    "scipy.special",
    "scipy.optimize",
    "scipy.ndimage",
    "scipy.interpolate",
    "scipy.integrate",
    "scipy.spatial",
    "formulaic",
    "threadpoolctl",
    "rich.progress",
    "jinja2",
    "matplotlib.figure",
    "matplotlib.backends.backend_pdf",
    "matplotlib.backends.backend_agg",
    "fontTools.subset",
    "replic.cli.main",
    "replic.workflow.recorder",
)


def main() -> None:
    """The entry point of `replic`."""
    prefix, _, address = os.environ.get(ADDRESS, "").rpartition(os.pathsep)
    if sys.argv[1:2] == ["step"] and prefix == sys.prefix:
        with socket.socket(socket.AF_UNIX) as server:
            if server.connect_ex(address) == 0:
                socket.send_fds(server, [b"."], [1, 2])
                server.sendall(json.dumps([sys.argv, os.getcwd(), dict(os.environ)]).encode() + b"\n")  # noqa: PTH109
                if not (status := server.recv(1)):
                    sys.exit("Error: the step was killed, perhaps for lack of memory")
                sys.exit(status[0])
    # Imports make many objects and no garbage, so frequent collections only slow the start.
    gc.set_threshold(100_000)
    from replic.cli.main import main as run

    run()


def serve(listener: socket.socket) -> None:
    """Until standard input closes, which it does when the build ends or is killed."""
    import select
    import signal
    from importlib import import_module

    os.environ.update(ONE_THREAD)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while 0 not in select.select([0, listener.fileno()], [], [])[0]:
        connection, _ = listener.accept()
        for name in _LIBRARIES:
            import_module(name)
        import_module("replic.workflow.recorder").package_versions()
        # The collector would touch every object, and so make each fork copy them all.
        gc.freeze()
        with connection:
            if os.fork() == 0:
                listener.close()
                signal.signal(signal.SIGCHLD, signal.SIG_DFL)
                _run(connection)


def _run(connection: socket.socket) -> NoReturn:
    import select
    import threading
    import traceback

    from replic.cli.main import main as run

    def end_with_the_caller_or_the_build() -> None:
        select.select([0, connection.fileno()], [], [])
        os._exit(1)

    status = 1
    try:
        for stream, descriptor in enumerate(socket.recv_fds(connection, 1, 2)[1], start=1):
            os.dup2(descriptor, stream)
        sys.argv, folder, environment = json.loads(connection.makefile("rb").readline())
        os.chdir(folder)
        os.environ.update(environment)
        threading.Thread(target=end_with_the_caller_or_the_build, daemon=True).start()
        run()
    except SystemExit as stop:
        status = stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except BaseException:
        traceback.print_exc()
    finally:
        try:
            sys.stdout.flush()
            sys.stderr.flush()
            connection.sendall(bytes([status]))
        finally:
            os._exit(status)


def start_server(lock: int) -> None:
    """Steps share the build's ``lock``, so the next build cannot start while one of them still runs."""
    import atexit
    import shutil
    import subprocess
    import tempfile

    # Apple's libraries are not safe to use after a fork.
    if sys.platform != "linux":
        return
    private = tempfile.mkdtemp(prefix="replic-")
    atexit.register(shutil.rmtree, private, ignore_errors=True)
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(f"{private}/steps")
        except OSError:
            return
        listener.listen(1024)
        command = [sys.executable, "-P", "-m", __name__, str(listener.fileno())]
        server = subprocess.Popen(command, stdin=subprocess.PIPE, pass_fds=(listener.fileno(), lock))
    atexit.register(server.communicate)
    os.environ[ADDRESS] = os.pathsep.join([sys.prefix, f"{private}/steps"])


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)
