"""Median seconds of SciPy's CSR product with one vector, and of LAPACK's dsyevd and QR."""

import statistics
import time

import numpy as np
import scipy.linalg

from exchange import answer, read_matrix, read_request

request = read_request()
random = np.random.default_rng(1)


def median_seconds(work):
    work()
    samples = []
    end = time.perf_counter() + request["seconds"]
    while len(samples) < 3 or time.perf_counter() < end:
        start = time.perf_counter()
        work()
        samples.append(time.perf_counter() - start)
    return statistics.median(samples)


def time_product():
    matrix = read_matrix(request, "matrix")
    vector = random.standard_normal(matrix.shape[0])
    return median_seconds(lambda: matrix @ vector)


def time_eigen():
    matrix = np.asfortranarray(random.standard_normal((request["rows"], request["columns"])))
    return median_seconds(lambda: scipy.linalg.eigh(matrix, lower=True, driver="evd", check_finite=False))


def time_qr():
    block = np.asfortranarray(random.standard_normal((request["rows"], request["columns"])))
    return median_seconds(lambda: scipy.linalg.qr(block, mode="economic", check_finite=False))


answer({"product": time_product, "eigen": time_eigen, "qr": time_qr}[request["kernel"]]())
