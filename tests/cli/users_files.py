"""Putting a user's files under the names of results, and checking that none is lost."""

from contextlib import contextmanager


@contextmanager
def users_files(folder, *names):
    """Each must be set aside for a result by the end of the block."""
    paths = [folder / name for name in names]
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"my own {path.name}")
    yield
    for path in paths:
        assert path.with_stem(f"{path.stem}-yours-1").read_text() == f"my own {path.name}"
        assert not path.read_bytes().startswith(b"my own")
