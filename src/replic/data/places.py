"""Names for a build's files that hold on any machine, such as ``data:jtpa.tab`` for a file of the data folder."""

from pathlib import Path

from replic.data import sources

PACKAGE = Path(__file__).parent.parent
SHIPPED = PACKAGE / "project" if (PACKAGE / "project").is_dir() else PACKAGE.parent.parent
"""The workflow inside an installed package, or around the source in a checkout."""
EXTERNAL = "data:"
_PACKAGED, _WORKFLOW = "replic:", "workflow:"


def portable(file: str | Path) -> str:
    path = Path(file).absolute()
    if any(path.parent == folder.absolute() for folder in sources.folders()) and _is_found(path):
        return EXTERNAL + path.name
    if path.is_relative_to(PACKAGE) and not path.is_relative_to(PACKAGE / "project"):
        return _PACKAGED + path.relative_to(PACKAGE).as_posix()
    if path.is_relative_to(Path.cwd()) and not path.is_relative_to(PACKAGE):
        return path.relative_to(Path.cwd()).as_posix()
    return _WORKFLOW + path.relative_to(SHIPPED).as_posix() if path.is_relative_to(SHIPPED) else path.as_posix()


def located(name: str, folder: Path = Path()) -> Path:
    """The file that a portable name stands for, in the build at ``folder``. It may not exist."""
    if name.startswith(EXTERNAL):
        candidates = [folder / each / name.removeprefix(EXTERNAL) for each in sources.folders()]
        return next((path for path in candidates if path.is_file()), candidates[0])
    for prefix, home in ((_PACKAGED, PACKAGE), (_WORKFLOW, SHIPPED)):
        if name.startswith(prefix):
            return home / name.removeprefix(prefix)
    return folder / name


def _is_found(path: Path) -> bool:
    return located(EXTERNAL + path.name).absolute() == path
