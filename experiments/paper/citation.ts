export const CITATION =
  "Z. Jia and T. Liu, “A Chebyshev–Jackson series based block SS–RR algorithm for computing partial eigenpairs of real " +
  "symmetric matrices”";

export const COLLECTION_CREDIT =
  "The paper's matrices are from the SuiteSparse Matrix Collection (CC-BY 4.0): T. A. Davis and Y. Hu (2011), " +
  "doi:10.1145/2049662.2049663.";
