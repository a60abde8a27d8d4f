"""Writing a file so that a reader sees the old one or the new one, whole."""

import errno
import os
import secrets
import shutil
from pathlib import Path


def write_atomically(path: str | os.PathLike[str], text: str) -> None:
    given = os.fspath(path)
    try:
        target = Path(os.path.realpath(Path(given).expanduser()))  # a link goes on pointing at it
        _check(target, is_folder=given.endswith(("/", os.sep)))
        _replace(target, text)
    except OSError as error:
        # The system names the draft or the end of a link, neither of which the user knows.
        raise OSError(error.errno, error.strerror or str(error), given) from None


def _check(target: Path, is_folder: bool) -> None:
    if not target.parent.is_dir():
        raise OSError(errno.ENOENT, "The folder does not exist. Create it first")
    if is_folder or (target.exists() and not target.is_file()):
        raise OSError(errno.EINVAL, "This is not a regular file. Give the name of a file to write")
    # Renaming asks no leave of the file that it replaces, and root has leave for any.
    if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
        raise OSError(errno.EACCES, "The file is read-only. Make it writable, or use another name")


def _replace(target: Path, text: str) -> None:
    draft = target.with_name(f".mcde-{secrets.token_hex(8)}.tmp")
    try:
        file = draft.open("x", encoding="utf-8", newline="\n")
    except PermissionError as error:
        raise OSError(error.errno, "No file can be made in this folder. Use another") from None
    try:
        with file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
