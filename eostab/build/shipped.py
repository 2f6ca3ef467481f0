"""The example configs that come with eostab."""

from importlib.resources import files


def shipped_configs() -> dict[str, str]:
    """Name: YAML text. The first line of each is a comment that says what the table is for."""
    found = sorted(files("eostab.configs").iterdir(), key=lambda item: item.name)
    return {item.name.removesuffix(".yaml"): item.read_text("utf-8") for item in found if item.name.endswith(".yaml")}
