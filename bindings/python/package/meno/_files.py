"""A program's own files, in place of the operating system's."""

import posixpath
from collections.abc import Mapping, MutableMapping
from pathlib import PurePath
from typing import Any, Protocol


class Files(Protocol):
    """An object that holds the files which `load`, `import` and `save` name.

    It may also have `write(path, contents)`, which takes bytes, and `names_in(folder)`, which lists
    names for completion. A path has `/` between its parts. It may be absolute or hold `..`, so an
    object that maps paths to a disk must check them.
    """

    def read(self, path: str, /) -> str | bytes:
        """Return a whole file, or raise `FileNotFoundError`."""


class Host:
    """Gives the native module one interface to a mapping or to a `Files`."""

    def __init__(self, files: Mapping[str, str | bytes] | Files) -> None:
        if not isinstance(files, Mapping) and not hasattr(files, "read"):
            raise TypeError("`files` is a mapping from paths to contents, or has a method `read`")
        self._files: Any = files

    def read(self, path: str) -> bytes | None:
        """Return a whole file, or `None` if there is none."""
        files, path = self._files, self._key(path)
        if isinstance(files, Mapping) and path not in files:
            return None
        try:
            contents = files[path] if isinstance(files, Mapping) else files.read(path)
        except FileNotFoundError:
            return None
        return contents.encode() if isinstance(contents, str) else bytes(memoryview(contents))

    def write(self, path: str, contents: bytes) -> bool:
        """Write a whole file, or return false if files cannot be written."""
        path = self._key(path)
        if isinstance(self._files, MutableMapping):
            self._files[path] = contents
        elif hasattr(self._files, "write"):
            self._files.write(path, contents)
        else:
            return False
        return True

    def names_in(self, folder: str) -> list[str]:
        """List the names in a folder."""
        parent = PurePath(folder)
        if isinstance(self._files, Mapping):
            return [path.name for path in map(PurePath, self._files) if path.parent == parent]
        if hasattr(self._files, "names_in"):
            return list(self._files.names_in(parent.as_posix()))
        return []

    def _key(self, path: str) -> str:
        """Return the path with `/`, or for a mapping the key that names the same file."""
        path = PurePath(path).as_posix()
        if not isinstance(self._files, Mapping) or path in self._files:
            return path
        plain = posixpath.normpath(path)
        return next((str(key) for key in self._files if posixpath.normpath(key) == plain), plain)
