// Package lpfile reads and writes the LP format, as Gurobi, SCIP, CPLEX, Xpress and Pyomo write it: quadratic terms,
// SOS sets, indicator rows, semi-continuous variables, general constraints, and Gurobi's and Xpress's nonlinear rows.
package lpfile
