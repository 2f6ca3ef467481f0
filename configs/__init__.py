"""The example configs. They are installed as `eostab.configs`, for `eostab init`."""
