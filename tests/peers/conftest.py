"""Keep these tests out of the main run, whose environment lacks the packages."""

from pathlib import Path


def pytest_ignore_collect(config):
    return config.rootpath != Path(__file__).parent or None
