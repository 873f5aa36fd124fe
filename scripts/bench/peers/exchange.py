"""What the drivers share: the request, the matrix files that exchange.ts writes, and the answer."""

import json
import os
import resource
import sys

import numpy as np
import scipy.sparse


def read_request():
    request = json.loads(sys.argv[1])
    if "memoryLimit" in request:
        limit_memory(int(request["memoryLimit"]))
    return request


def limit_memory(further_bytes):
    """Makes a factorisation fail instead of filling the machine."""
    # OpenBLAS retries for ever when it cannot have its buffers, so a product takes them first.
    np.ones((512, 512)) @ np.ones((512, 512))
    resource.setrlimit(resource.RLIMIT_DATA, (further_bytes + (status_bytes("VmData") or 0),) * 2)


def status_bytes(field):
    """None on systems other than Linux."""
    try:
        with open("/proc/self/status", encoding="ascii", errors="replace") as status:
            return next(1024 * int(line.split()[1]) for line in status if line.startswith(field))
    except OSError:
        return None


def read_matrix(request, which):
    """None if the problem has no such matrix."""

    def read(name, kind):
        path = os.path.join(request["folder"], which, name)
        return np.fromfile(path, kind) if os.path.exists(path) else None

    pointers, values, imaginary = read("rowPointers", np.int32), read("values", np.float64), read("imaginary", np.float64)
    if pointers is None:
        return None
    arrays = (values if imaginary is None else values + 1j * imaginary, read("columnIndices", np.int32), pointers)
    return scipy.sparse.csr_matrix(arrays, shape=(len(pointers) - 1, request.get("columns", len(pointers) - 1)))


def peak_bytes():
    """On Linux, getrusage would include the peak of the process that started this one."""
    return status_bytes("VmHWM") or resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def answer(fields):
    """The last line of the output; the libraries may print others."""
    print("\n" + json.dumps(fields), flush=True)


def answer_pairs(request, seconds, values, vectors):
    """`vectors` yields one vector for each value. They go to a file, to be checked as ours are."""
    peak = peak_bytes()
    with open(request["vectorFile"], "wb") as file:
        for vector in vectors:
            file.write(np.ascontiguousarray(vector).tobytes())
    answer({"seconds": seconds, "peakBytes": peak, "eigenvalues": [float(value) for value in values]})
