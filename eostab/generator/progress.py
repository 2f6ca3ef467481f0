"""How a build shows that it is getting on: in a terminal, in a log, in a notebook, or not at all."""

import sys
import time
from typing import Any, Self

# A notebook drops messages that come too fast.
_NOTEBOOK_REFRESH_SECONDS = 0.25


class Progress:
    """Hears how a build is going. This one ignores it."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_failure: object) -> None:
        pass

    def start(self, points: int, finished: int) -> None:
        pass

    def advance(self, points: int) -> None:
        pass

    def notify(self, message: str) -> None:
        pass


class ProgressBar(Progress):
    """A bar on standard error. In a log, where a bar cannot move, a line for each tenth of the work."""

    def __init__(self) -> None:
        import rich.console
        import rich.progress

        self._console = rich.console.Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
        self._bar = rich.progress.Progress(console=self._console, transient=True, refresh_per_second=4)
        self._task = self._bar.add_task("Building", total=None)
        self._points = self._finished = 0

    def __enter__(self) -> Self:
        if self._console.is_interactive:
            self._bar.start()
        return self

    def __exit__(self, *_failure: object) -> None:
        if self._console.is_interactive:
            self._bar.stop()

    def start(self, points: int, finished: int) -> None:
        self._points, self._finished = points, finished
        self._bar.reset(self._task, total=points, completed=finished)

    def advance(self, points: int) -> None:
        tenths_before = 10 * self._finished // self._points
        self._finished += points
        self._bar.advance(self._task, points)
        if not self._console.is_interactive and 10 * self._finished // self._points > tenths_before:
            self.notify(f"Building: {100 * self._finished // self._points}%")

    def notify(self, message: str) -> None:
        self._console.print(message)


class NotebookBar(Progress):
    """One output of the cell, updated in place. It is plain HTML, so it needs no widgets and stays when saved."""

    def __init__(self) -> None:
        self._output: Any = None
        self._points = self._finished = 0
        self._shown_at = 0.0

    def __exit__(self, *failure: object) -> None:
        if self._output:
            self._show("Stopped at" if failure[0] else "Built")

    def start(self, points: int, finished: int) -> None:
        self._points, self._finished = points, finished
        self._show("Building")

    def advance(self, points: int) -> None:
        self._finished += points
        if time.monotonic() - self._shown_at >= _NOTEBOOK_REFRESH_SECONDS:
            self._show("Building")

    def notify(self, message: str) -> None:
        print(message, flush=True)

    def _show(self, stage: str) -> None:
        from IPython.display import display

        text = f"{stage} {100 * self._finished // self._points}%"
        html = f'<progress max="{self._points}" value="{self._finished}"></progress> {text}'
        content = {"text/plain": text, "text/html": html}
        if self._output:
            self._output.update(content, raw=True)
        else:
            self._output = display(content, raw=True, display_id=True)
        self._shown_at = time.monotonic()


def visible_progress() -> Progress:
    """The display that suits where this program runs."""
    ipython = sys.modules.get("IPython")
    in_notebook = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    return NotebookBar() if in_notebook else ProgressBar()
