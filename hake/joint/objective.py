"""The likelihood compiled by JAX, with exact derivatives. No other module imports JAX."""

from functools import cache
from importlib import import_module
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from hake.core.arrays import Array
from hake.joint import likelihood, model, population
from hake.joint.design import Design

# Double precision is turned on only around our own calls, so other users of JAX are unaffected.
_double = (jax if hasattr(jax, "enable_x64") else import_module("jax.experimental")).enable_x64


def _value(x: Any, design: Design) -> Any:
    """The objective, then the size of each stock: the log of its harmonic mean spawning biomass."""
    past = model.history(x, design, jnp, jax.lax.scan)
    spawners = population.spawning_biomass(past.biology, past.numbers)
    total = likelihood.components(past, design, jnp) @ design.weights
    return jnp.concatenate([total[None], -jnp.log((1 / spawners).mean(0))])


def _hessian(x: Any, mixture: Any, design: Design) -> Any:
    return jax.hessian(lambda x: _value(x, design) @ mixture)(x)


@cache
def _compiled() -> tuple[Any, Any, Any]:
    """Small loops compile twice as fast, and run no slower, with XLA's plainer code generator."""
    options: dict[str, Any] | None = {"xla_cpu_use_fusion_emitters": False}
    try:
        jax.jit(jnp.negative, compiler_options=options)(0.0)
    except jax.errors.JaxRuntimeError:  # this version of XLA has no such option
        options = None
    value, jacobian, hessian = (
        jax.jit(function, compiler_options=options)
        for function in (_value, jax.jacrev(_value), _hessian)
    )
    return value, jacobian, hessian


class Objective:
    """One case's objective. Cases with arrays of the same shapes share the compiled code."""

    def __init__(self, design: Design) -> None:
        self._value, self._jacobian, self._hessian = _compiled()
        with _double(True):
            self._design = jax.device_put(design)

    def value(self, x: Array) -> Array:
        """The negative log-likelihood, followed by the size of each stock."""
        with _double(True):
            return np.asarray(self._value(x, self._design))

    def jacobian(self, x: Array) -> Array:
        """The gradient of each element of `value`."""
        with _double(True):
            return np.asarray(self._jacobian(x, self._design))

    def hessian(self, x: Array, mixture: Array) -> Array:
        """The Hessian of `mixture @ value`."""
        with _double(True):
            return np.asarray(self._hessian(x, mixture, self._design))
