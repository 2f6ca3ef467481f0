from eostab.runtime.given_composition import complete_composition

__all__ = ["complete_composition"]
