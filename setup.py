"""The build of the kernel: on all cores, and only of the modules whose sources have changed."""

import os
import re
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNEL = Path("symrel/kernel")
CORES = os.cpu_count()
# Cython's own support code is compiled once, into this module, and not into each of ours.
SHARED = "symrel.kernel._cython"
# The checks build with other flags, which come last and so override ours.
EXTRA = os.environ.get("KERNEL_FLAGS", "").split()
# Some loops read one buffer as two types.
FLAGS = ["-O3", "-g0", "-fno-strict-aliasing", *EXTRA]


class BuildKernel(build_ext):
    def run(self):
        self.parallel = CORES
        if self.inplace:
            self.build_lib = (
                "build/kernel"  # pip's own folder is new each time, so nothing there is up to date
            )
        super().run()

    def build_extension(self, module):
        module.depends = list(map(str, included(Path(module.sources[0]))))
        super().build_extension(module)


def included(source):
    """Our headers that a C file includes, directly or through another."""
    found = [source]
    for file in found:
        for name in re.findall(r'#include "(.+)"', file.read_text(encoding="utf-8")):
            found += [
                path for path in {file.parent / name, KERNEL / name} if path.exists() and path not in found
            ]
    return found[1:]


def extension(source):
    name = ".".join(source.with_suffix("").parts)
    return Extension(name, [str(source)], [str(KERNEL)], extra_compile_args=FLAGS, extra_link_args=EXTRA)


# The longest go first, so that the cores end together.
sources = sorted(KERNEL.glob("*/[!_]*.py"), key=lambda source: (-source.stat().st_size, source))
modules = [extension(source) for source in (KERNEL / "_cython.c", *sources)]
setup(
    ext_modules=cythonize(modules, nthreads=CORES, shared_utility_qualified_name=SHARED),
    cmdclass={"build_ext": BuildKernel},
)
