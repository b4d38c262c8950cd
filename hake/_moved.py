"""Old names of modules, which users' programs and their copies of the notebooks still import."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "hake.assessment": "hake.production.methods",
    "hake.errors": "hake.core.errors",
    "hake.options": "hake.production.options",
    "hake.production.profiles": "hake.production.dynamic.profiles",
    "hake.reading": "hake.production.read.loader",
    "hake.reading.builtin": "hake.production.read.builtin",
    "hake.reading.catch_at_age": "hake.vpa.read.loader",
    "hake.reading.hake_biology": "hake.vpa.read.hake_biology",
    "hake.reading.lleonart": "hake.production.read.lleonart",
    "hake.reading.lobster": "hake.procedures.read.lobster",
    "hake.stock": "hake.production.stock",
}


class _OldNames(MetaPathFinder, Loader):
    """Makes each old name a module that hands on every attribute of the new one."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self, is_package=True) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        home = import_module(MOVED[module.__name__])
        vars(module).update({k: v for k, v in vars(home).items() if not k.startswith("__")})


sys.meta_path.append(_OldNames())
