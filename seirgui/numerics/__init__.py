"""Numerical methods that know no epidemic model. docs/method.md explains how they work.

Functions of age   pieces (piecewise polynomials), tabulate (fitting a curve with them), gamma
Time stepping      radau (one step), step_control (the loop, and the size of each step)
The past           signals (the mesh of steps), convolution, decay, maxima
Stability          transforms, characteristic, laplace (their compiled part), roots
Compiling          jit, cache, simd, arrays

The inner loops are compiled by numba. They take plain arrays and release the GIL.
"""
