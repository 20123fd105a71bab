"""Sparse Cholesky factorisation: MKL's PARDISO where its wheel exists, otherwise CHOLMOD from cvxopt."""

import ctypes
import re
import weakref
from collections.abc import Callable
from functools import cache
from importlib import metadata
from typing import Any, TypeAlias

import numpy as np

from loadpath.arrays import Floats, Sparse
from loadpath.errors import InputError

Solve: TypeAlias = Callable[[Floats], Floats]  # for (unknowns, right-hand sides)


def factorise(upper: Sparse) -> Solve:
    """From the upper triangle, in compressed rows, of a positive definite matrix."""
    return Pardiso(upper) if mkl() else cholmod(upper)


@cache
def mkl() -> Any:
    """MKL's library, or None. Its wheel has no Python module, so it is found through the wheel's file list."""
    try:
        files = metadata.files("mkl") or []
        return ctypes.CDLL(str(next(f.locate() for f in files if re.match(r"(lib)?mkl_rt\.(so|.*dll)", f.name))))
    except (metadata.PackageNotFoundError, StopIteration, OSError):
        return None


class Pardiso:
    _POSITIVE_DEFINITE, _FACTORISE, _SOLVE, _RELEASE = 2, 12, 33, -1

    def __init__(self, upper: Sparse) -> None:
        upper.sort_indices()
        handle, settings = np.zeros(64, dtype=np.int64), np.zeros(64, dtype=np.int32)
        settings[[0, 1, 34]] = 1, 2, 1  # not the defaults; METIS ordering; indices from 0
        settings[33] = mkl().MKL_Get_Max_Threads()  # the same bits in every run
        matrix = (upper.data, upper.indptr.astype(np.int32, copy=False), upper.indices.astype(np.int32, copy=False))
        self._state = (handle, settings, *matrix)
        weakref.finalize(self, self._call, self._state, self._RELEASE, np.zeros((1, 1)))
        self._call(self._state, self._FACTORISE, np.zeros((1, 1)))

    def __call__(self, right: Floats) -> Floats:
        return self._call(self._state, self._SOLVE, np.asfortranarray(right, dtype=float))

    @classmethod
    def _call(cls, state: tuple[Any, ...], phase: int, right: Floats) -> Floats:
        handle, settings, values, starts, columns = state
        solution, error = np.zeros_like(right), np.zeros(1, dtype=np.int32)
        one, kind, step, size, count, quiet = (
            np.array([n], dtype=np.int32)
            for n in (1, cls._POSITIVE_DEFINITE, phase, len(starts) - 1, right.shape[1], 0)
        )
        arguments = (handle, one, one, kind, step, size, values, starts, columns, one, count, settings, quiet)
        mkl().pardiso(*(ctypes.c_void_p(array.ctypes.data) for array in (*arguments, right, solution, error)))
        if error[0] in (-2, -9):
            raise MemoryError
        if error[0] and phase != cls._RELEASE:
            raise _not_positive_definite()
        return solution


def cholmod(upper: Sparse) -> Solve:
    import cvxopt
    import cvxopt.cholmod

    entries = upper.tocoo()
    rows, columns = (cvxopt.matrix(index.astype(np.int64)) for index in (entries.col, entries.row))
    lower = cvxopt.spmatrix(cvxopt.matrix(entries.data), rows, columns, upper.shape)
    factor = cvxopt.cholmod.symbolic(lower)
    try:
        cvxopt.cholmod.numeric(lower, factor)
    except ArithmeticError:
        raise _not_positive_definite() from None

    def solve(right: Floats) -> Floats:
        solution = cvxopt.matrix(np.asfortranarray(right, dtype=float))
        cvxopt.cholmod.solve(factor, solution)
        return np.array(solution)

    return solve


def _not_positive_definite() -> InputError:
    return InputError(
        "some piece of the part can move with no force, so there is no solution.",
        "Look for a piece that hangs by a thread, or a thickness or a modulus that is far too small.",
    )
