"""SLEPc's spectrum slicing, with MUMPS for the LDLᵀ factors and their inertia. It finds the count itself."""

import time

from petsc4py import PETSc
from slepc4py import SLEPc

from exchange import answer_pairs, read_matrix, read_request

request = read_request()
given = read_matrix(request["folder"])
matrix = PETSc.Mat().createAIJ(given.shape, csr=(given.indptr, given.indices, given.data))
matrix.setOption(PETSc.Mat.Option.SYMMETRIC, True)
del given

options = PETSc.Options()
options["st_type"] = "sinvert"
options["st_ksp_type"] = "preonly"
options["st_pc_type"] = "cholesky"
options["st_pc_factor_mat_solver_type"] = "mumps"
# Without this, MUMPS hands the root front to ScaLAPACK and the inertia is wrong.
options["st_mat_mumps_icntl_13"] = 1
for name, value in request["settings"].items():
    options[name] = value

start = time.perf_counter()
solver = SLEPc.EPS().create()
solver.setOperators(matrix)
solver.setProblemType(SLEPc.EPS.ProblemType.HEP)
solver.setInterval(*request["interval"])
solver.setWhichEigenpairs(SLEPc.EPS.Which.ALL)
solver.setTolerances(request["tolerance"])
solver.setFromOptions()
solver.solve()
seconds = time.perf_counter() - start


def eigenvector(index):
    vector = matrix.createVecRight()
    solver.getEigenvector(index, vector)
    return vector.getArray().copy()


pairs = sorted((solver.getEigenvalue(index).real, index) for index in range(solver.getConverged()))
answer_pairs(request, seconds, [value for value, _ in pairs], (eigenvector(index) for _, index in pairs))
