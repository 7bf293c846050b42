from contextlib import contextmanager


@contextmanager
def watching(settings, on):
    yield lambda run: None
