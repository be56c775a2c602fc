"""Start nbval's kernels as the book's own are started, so that two cannot take one port."""

import tempfile

import nbval.kernel

from replib._publish import kernel


def pytest_configure(config):
    folder = tempfile.TemporaryDirectory(prefix="replib-", ignore_cleanup_errors=True)
    config.add_cleanup(folder.cleanup)
    manager, start = nbval.kernel.KernelManager, nbval.kernel.start_new_kernel
    nbval.kernel.KernelManager = lambda **given: manager(**given, **kernel.sockets(folder.name))
    nbval.kernel.start_new_kernel = lambda **given: kernel.persist(lambda: start(**given))
