"""Small configs, and ways to build them, for the tests of the generator."""

from click.testing import CliRunner

from eostab.cli import main
from eostab.config.table_config import parse_config
from eostab.generator.builder import build_table
from eostab.generator.progress import Progress

SMALL = """\
grid:
  log_rho: {min: 6, max: 7, points_per_decade: 10}
  log_T: {min: 6, max: 8.5, points_per_decade: 4}
composition:
  axes:
    c12: {min: 0, max: 1, points: 3}
  balance: o16
"""
SMALL_SPECIES = """\
grid:
  log_rho: {min: 6, max: 7, points_per_decade: 2}
  log_T: {min: 6, max: 8.5, points_per_decade: 4}
composition:
  species: [h1, c12, neut, prot]
"""
# With this in place of CHUNK_POINTS, SMALL has 7 chunks.
FEW_POINTS = 180


def build(text, path, jobs=1, **options):
    build_table(parse_config(text), path, jobs=jobs, **options)
    return path


def run(*arguments, input=None):
    """A command, in this process. Any exception that would print a traceback fails the test."""
    return CliRunner().invoke(main, [str(argument) for argument in arguments], input=input, catch_exceptions=False)


class Watcher(Progress):
    """Counts the chunks that a build computes, and calls `action` once `after` of them are written."""

    def __init__(self, after=None, action=None):
        self.chunks = 0
        self.messages = []
        self._after, self._action = after, action

    def advance(self, points):
        self.chunks += 1
        if self.chunks == self._after:
            self._action()

    def notify(self, message):
        self.messages.append(message)
