// Package blocks bounds a problem whose periods or scenarios are joined by a few variables and rows.
//
// A tree over all blocks needs the product of their trees. Here each block gets its own copy of the variables that it
// shares, and the rows that join blocks, with those that tie the copies, move into the objective at a price:
//
//	min f(x) subject to g(x) == b   >=   sum over blocks of min (f_k(x_k) - price*g_k(x_k))  +  price*b.
//
// This holds for any prices (Lagrangian decomposition: Guignard and Kim, 1987). Each block is then searched by package
// bnb, and the sum of their proved bounds is proved too. The blocks and the prices are heuristic, but cannot
// falsify it.
package blocks
