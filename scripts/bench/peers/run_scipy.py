"""SciPy's eigsh in shift-invert mode, or svds. It is told the count, and where the values lie."""

import time

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu, svds

from exchange import answer_pairs, read_matrix, read_request

request = read_request()
matrix, mass = read_matrix(request, "matrix"), read_matrix(request, "mass")
size, count, (lower, upper) = matrix.shape[0], request["count"], request["enclosure"]
common = {"k": count, "tol": request["tolerance"], "v0": np.random.default_rng(1).standard_normal(min(matrix.shape))}


def singular_triplets():
    left, values, right = svds(matrix, which="SM" if "lowest" in request["selection"] else "LM", **common)
    return values, np.vstack([left, right.T]) / np.sqrt(2)


def eigenpairs():
    shift = lower + request["place"] * (upper - lower)
    shifted = matrix - shift * (scipy.sparse.identity(size) if mass is None else mass)
    factors = splu(shifted.tocsc(), **request["settings"])
    # A basis of 1.5 times the count is faster than the default of twice the count.
    basis = min(size, max(count + 20, int(1.5 * count) + 1))
    inverse = LinearOperator(matrix.shape, factors.solve, dtype=matrix.dtype)
    return eigsh(matrix, M=mass, sigma=shift, OPinv=inverse, ncv=basis, **common)


start = time.perf_counter()
values, vectors = singular_triplets() if "columns" in request else eigenpairs()
seconds = time.perf_counter() - start
order = np.argsort(values)
answer_pairs(request, seconds, values[order], (vectors[:, j] for j in order))
