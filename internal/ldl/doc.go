// Package ldl factors a sparse symmetric matrix as P A Pᵀ = L D Lᵀ, with D diagonal and P chosen once, for
// sparsity alone. Such a factorisation exists for every P when the matrix is quasidefinite (Vanderbei, 1995). For any
// other, the caller watches the inertia and the residual, and regularises.
package ldl
