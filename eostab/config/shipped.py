"""The example configs that come with eostab."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def shipped_configs() -> dict[str, str]:
    """Name: YAML text. The first line of each is a comment that says what the table is for."""
    installed, in_checkout = _PACKAGE / "configs", _PACKAGE.parent / "configs"
    folder = installed if installed.is_dir() else in_checkout
    return {path.stem: path.read_text("utf-8") for path in sorted(folder.glob("*.yaml"))}
