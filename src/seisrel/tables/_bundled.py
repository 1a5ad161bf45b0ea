"""Finding the data that ships with the package."""

from pathlib import Path


def bundled_folder(name: str) -> Path:
    """`hazard_curves` or `studies`: inside an installed package, or at the top of a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_data" / name
    return installed if installed.is_dir() else package.parents[1] / name
