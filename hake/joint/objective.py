"""The likelihood compiled by JAX, with exact derivatives. No other module imports JAX."""

from importlib import import_module
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from hake.arrays import Array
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


def _curvature(x: Any, mixture: Any, design: Design) -> Any:
    def slope(x: Any) -> Any:
        outputs, pull_back = jax.vjp(lambda x: _value(x, design), x)
        return outputs, pull_back(mixture)[0]

    return jax.jacfwd(slope)(x)


_compiled_value = jax.jit(_value)
_compiled_curvature = jax.jit(_curvature)
_compiled_gradient = jax.jit(jax.grad(lambda x, design: _value(x, design)[0]))


class Objective:
    """One case's objective. Cases with arrays of the same shapes share the compiled code."""

    def __init__(self, design: Design) -> None:
        with _double(True):
            self._design = jax.device_put(design)

    def value(self, x: Array) -> Array:
        """The negative log-likelihood, followed by the size of each stock."""
        with _double(True):
            return np.asarray(_compiled_value(x, self._design))

    def gradient(self, x: Array) -> Array:
        with _double(True):
            return np.asarray(_compiled_gradient(x, self._design))

    def curvature(self, x: Array, mixture: Array) -> tuple[Array, Array]:
        """The Jacobian of `value`, and the Hessian of `mixture @ value`."""
        with _double(True):
            jacobian, hessian = _compiled_curvature(x, mixture, self._design)
            return np.asarray(jacobian), np.asarray(hessian)
