"""Runs a notebook and renders it as a page with no outside resources."""

from pathlib import Path
from tempfile import TemporaryDirectory

from jinja2 import Environment, PackageLoader


def execute(notebook: Path) -> str:
    import jupytext
    from markdown_it import MarkdownIt
    from nbclient import NotebookClient

    # The kernel of this environment, whatever others the user has registered under the same name.
    cells = jupytext.read(notebook, fmt="py:percent")
    client = NotebookClient(cells, timeout=900, kernel_name="python3")
    manager = client.create_kernel_manager()
    manager.kernel_spec_manager.kernel_dirs = []
    with TemporaryDirectory() as sockets:
        # Socket files rather than ports, which two notebooks that start together can both pick.
        manager.transport, manager.ip = "ipc", f"{sockets}/kernel"
        client.execute(cleanup_kc=True)
    template = Environment(loader=PackageLoader("replic.report"), autoescape=True).get_template("notebook.html")
    return template.render(title=notebook.stem, cells=cells.cells, markdown=MarkdownIt().render)
