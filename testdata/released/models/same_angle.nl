g3 1 1 0	# grcfind names 5f6830e0 62c61211
 4 3 1 0 3 0	# vars, constraints, objectives, ranges, eqns, lcons
 2 1 0 0 0 0	# nonlinear constraints, objectives; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 2 4 0	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0	# discrete variables: binary, integer, nonlinear (b,c,o)
 6 2	# nonzeros in Jacobian, gradients
 3 1	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0
o16
o2
n2
o46
v0
C1
o16
o2
n2
o41
v1
C2
n0
O0 1
o0
o5
v2
n2
o5
v3
n2
r
4 0
4 0
4 0
b
0 0 1.5
0 -1.5 0
0 -2 2
0 -2 2
k3
2
4
5
J0 2
0 0
2 1
J1 2
1 0
3 1
J2 2
0 1
1 1
G0 2
2 0
3 0
