"""Kernels cut down to the few combinations of echoes that carry any signal."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from logcore.model.arrays import FloatArray

# A dropped term holds under a millionth of the signal, far below any instrument's noise.
TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class CompressedKernel:
    """A kernel as ``basis @ matrix``, from its singular value decomposition.

    ``basis`` has orthonormal columns, so white noise stays white and keeps its size.
    """

    basis: FloatArray = field(repr=False)
    matrix: FloatArray = field(repr=False)

    @property
    def terms(self) -> int:
        return len(self.matrix)

    @property
    def spare(self) -> int:
        """The degrees of freedom that hold nothing but noise."""
        return len(self.basis) - self.terms

    def project(self, data: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Each row's coefficients, and its sum of squares that no distribution can fit."""
        coefficients = data @ self.basis
        outside = np.vecdot(data, data) - np.vecdot(coefficients, coefficients)
        return coefficients, np.maximum(outside, 0.0)


def compress(kernel: FloatArray, tolerance: float = TOLERANCE) -> CompressedKernel:
    """Keep the singular values above ``tolerance`` times the largest (Trevizan, 2017, sec. 4.1).

    >>> from logcore.physics.sequences import cpmg_kernel
    >>> compress(cpmg_kernel(np.arange(1, 1201) * 0.2, np.geomspace(0.3, 3000, 64))).terms < 25
    True
    """
    left, singular, right = np.linalg.svd(kernel, full_matrices=False)
    terms = max(1, int((singular > tolerance * singular[0]).sum()))
    return CompressedKernel(
        np.ascontiguousarray(left[:, :terms]), singular[:terms, None] * right[:terms]
    )


@dataclass(frozen=True, eq=False)
class SeparableKernel:
    """The Kronecker product of two kernels, compressed without ever being formed.

    Venkataramanan, Song and Hurlimann (2002), keeping only the products of singular values that
    pass the tolerance. T2 is the fastest index of ``matrix``'s columns.
    """

    steps: CompressedKernel
    echoes: CompressedKernel
    pairs: tuple[np.ndarray, ...] = field(repr=False)
    matrix: FloatArray = field(repr=False)

    def project(self, data: FloatArray) -> tuple[FloatArray, FloatArray]:
        """As :meth:`CompressedKernel.project`, for one ``(steps, echoes)`` matrix."""
        coefficients = (self.steps.basis.T @ (data @ self.echoes.basis))[self.pairs]
        outside = np.vdot(data, data) - coefficients @ coefficients
        return coefficients[None], np.array([max(outside, 0.0)])


def compress_separable(
    steps: CompressedKernel, echoes: CompressedKernel, tolerance: float = TOLERANCE
) -> SeparableKernel:
    products = np.outer(*(np.linalg.norm(side.matrix, axis=1) for side in (steps, echoes)))
    first, second = pairs = np.nonzero(products > tolerance * products.max())
    matrix = steps.matrix[first][:, :, None] * echoes.matrix[second][:, None, :]
    return SeparableKernel(steps, echoes, pairs, matrix.reshape(first.size, -1))
