"""What a reader has left out, converted or doubted."""

import logging
from collections.abc import Callable

Say = Callable[[str], None]


class Notices:
    """A `Say` for one file. Each notice is logged at once, and kept to stand beside the result."""

    def __init__(self, file: object) -> None:
        self._file = file
        self.said: list[str] = []

    def __call__(self, text: str) -> None:
        self.said.append(f"{self._file}: {text}")
        logging.getLogger("frp").warning("%s", self.said[-1])
