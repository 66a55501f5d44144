"""Runs a notebook and renders it as a page with no outside resources."""

from pathlib import Path

from jinja2 import Environment, PackageLoader


def execute(notebook: Path) -> str:
    import jupytext
    from nbclient import NotebookClient
    from nbconvert import HTMLExporter

    # The kernel of this environment, whatever others the user has registered under the same name.
    cells = jupytext.read(notebook, fmt="py:percent")
    client = NotebookClient(cells, timeout=900, kernel_name="python3")
    client.create_kernel_manager().kernel_spec_manager.kernel_dirs = []
    client.execute()
    body, _ = HTMLExporter(
        template_name="basic", exclude_input_prompt=True, exclude_output_prompt=True, exclude_anchor_links=True
    ).from_notebook_node(cells)
    template = Environment(loader=PackageLoader("replic.report"), autoescape=True).get_template("notebook.html")
    return template.render(title=notebook.stem, body=body)
