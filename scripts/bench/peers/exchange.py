"""What the drivers share: the request, the matrix files that exchange.ts writes, and the answer."""

import json
import os
import resource
import sys

import numpy as np
import scipy.sparse


def read_request():
    """The JSON argument. Applies its memory limit, so that a factorisation fails instead of filling the machine."""
    request = json.loads(sys.argv[1])
    if "memoryLimit" in request:
        resource.setrlimit(resource.RLIMIT_DATA, (int(request["memoryLimit"]),) * 2)
    return request


def read_matrix(folder):
    def read(name, kind):
        return np.fromfile(os.path.join(folder, name), kind)

    pointers = read("rowPointers", np.int32)
    arrays = (read("values", np.float64), read("columnIndices", np.int32), pointers)
    return scipy.sparse.csr_matrix(arrays, shape=(len(pointers) - 1,) * 2)


def peak_bytes():
    """On Linux, getrusage would include the peak of the process that started this one."""
    try:
        with open("/proc/self/status", encoding="ascii") as status:
            return next(1024 * int(line.split()[1]) for line in status if line.startswith("VmHWM"))
    except OSError:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def answer(fields):
    """The last line of the output; the libraries may print others."""
    print("\n" + json.dumps(fields), flush=True)


def answer_pairs(request, seconds, values, vectors, solves=None):
    """`vectors` yields one vector for each value. They go to a file, to be checked as ours are."""
    peak = peak_bytes()
    with open(request["vectorFile"], "wb") as file:
        for vector in vectors:
            file.write(np.ascontiguousarray(vector, np.float64).tobytes())
    answer({"seconds": seconds, "peakBytes": peak, "eigenvalues": [float(value) for value in values], "solves": solves})
