"""SciPy's eigsh in shift-invert mode. It is told the count: that many values nearest the middle are the interval's."""

import time

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from exchange import answer_pairs, read_matrix, read_request

request = read_request()
settings = request["settings"]
matrix = read_matrix(request["folder"])
size, count = matrix.shape[0], request["count"]
shift = sum(request["interval"]) / 2
solves = 0


def solve(vector):
    global solves
    solves += 1
    return factors.solve(vector)


start = time.perf_counter()
factors = splu(
    (matrix - shift * scipy.sparse.identity(size)).tocsc(),
    permc_spec=settings["ordering"],
    diag_pivot_thresh=settings["pivotThreshold"],
    options={"SymmetricMode": settings["symmetricMode"]},
)
values, vectors = eigsh(
    matrix,
    k=count,
    sigma=shift,
    OPinv=LinearOperator(matrix.shape, solve, dtype=np.float64),
    ncv=min(size, max(20, int(settings["basisFactor"] * count) + 1)),
    tol=request["tolerance"],
    v0=np.random.default_rng(1).standard_normal(size),
)
seconds = time.perf_counter() - start
order = np.argsort(values)
answer_pairs(request, seconds, values[order], (vectors[:, j] for j in order), solves)
