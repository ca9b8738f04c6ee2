"""The random numbers of a stochastic run.

Each run has its own stream from NumPy's SFC64 generator. numba would call into NumPy for every
number, which takes longer than making it. So `uniform` and `exponential` advance the generator's
state themselves. They give the very numbers that `rng.random()` and `rng.standard_exponential()`
would, and can be mixed freely with the generator's own methods.

A saved seed must keep giving the same runs. So a run must keep drawing the same numbers, in the
same order, for the same purposes.
"""

import math
from typing import Any

import numpy as np
from numba import types, uint64
from numba.core import cgutils
from numba.extending import intrinsic
from numba.np.random._constants import fe_double, ke_double, we_double, ziggurat_exp_r

from seirgui.numerics.jit import inlined

_BIT_GENERATOR = types.NumPyRandomBitGeneratorType("bit_generator")


def new_generator() -> np.random.Generator:
    """Return a generator for `start_stream`. The functions below work with no other kind."""
    return np.random.Generator(np.random.SFC64(0))


def start_stream(rng: np.random.Generator, seed: int, run: int) -> None:
    """Set the generator to the start of one run's own stream of random numbers.

    Runs share a generator, because passing a new one to numba takes longer than a small run.
    """
    rng.bit_generator.state = np.random.SFC64([seed, run]).state


@intrinsic  # type: ignore[untyped-decorator]
def _state_of(_: Any, rng: Any) -> Any:
    """Return a pointer to the four 64-bit words that are the state of the generator."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        generator = cgutils.create_struct_proxy(rng)(context, builder, values[0])
        bits = cgutils.create_struct_proxy(_BIT_GENERATOR)(
            context, builder, generator.bit_generator
        )
        return builder.inttoptr(bits.state_address, context.get_value_type(signature.return_type))

    return types.CPointer(uint64)(rng), generate


@inlined
def _top_bits(rng: np.random.Generator, count: int) -> int:
    """Take one step of SFC64, and return the highest `count` of its 64 random bits."""
    state = _state_of(rng)
    a, b, c, counter = state[0], state[1], state[2], state[3]
    bits = a + b + counter
    state[0] = b ^ (b >> uint64(11))
    state[1] = c + (c << uint64(3))
    state[2] = ((c << uint64(24)) | (c >> uint64(40))) + bits
    state[3] = counter + uint64(1)
    return int(np.int64(bits >> uint64(64 - count)))


@inlined
def uniform(rng: np.random.Generator) -> float:
    """Draw a number from 0 up to 1."""
    return _top_bits(rng, 53) * 2.0**-53


@inlined
def exponential(rng: np.random.Generator) -> float:
    """Draw from the exponential distribution with mean 1, by Marsaglia and Tsang's ziggurat.

    The density is covered by 256 layers of equal area. A random point in a random layer nearly
    always lies under the layer above too, and so is surely under the density. The tables are
    NumPy's: `we` holds each layer's width, `ke` its sure part, and `fe` its height.
    """
    while True:
        bits = _top_bits(rng, 61)
        layer = bits & 255
        along = bits >> 8
        x: float = along * we_double[layer]
        if uint64(along) < ke_double[layer]:
            return x
        if layer == 0:  # the tail, which is exponential again
            return float(ziggurat_exp_r) - math.log1p(-uniform(rng))
        height = fe_double[layer] + (fe_double[layer - 1] - fe_double[layer]) * uniform(rng)
        if height < math.exp(-x):
            return x
