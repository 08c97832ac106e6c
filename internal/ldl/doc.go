// Package ldl factors a sparse symmetric matrix as P A Pᵀ = L D Lᵀ, with D diagonal and P chosen once, for
// sparsity alone. Such a factorisation exists for every P when the matrix is quasidefinite (Vanderbei, 1995). For any
// other, the caller watches the inertia and the residual, and regularises.
//
// Neighbouring columns of L with one pattern form a supernode, which is stored as a dense panel. The factorisation is
// left-looking (Ng and Peyton, 1993): each panel gathers the updates of earlier ones, always in the same order. So
// threads may fill different panels at once, and the factors are the same to the last bit however many there are.
package ldl
