"""Writing a file so that a full disk or a power cut leaves the earlier one whole."""

import os
from contextlib import suppress
from pathlib import Path

from crankwatch.errors import InputError


def write_whole(path: Path, data: bytes) -> None:
    draft = path.with_name(f".{path.name}.part")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise InputError(
            f"{path}: cannot be written ({error.strerror}); "
            "check that the folder exists, has free space, and that you may write to it"
        ) from None
