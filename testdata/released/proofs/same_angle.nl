g3 1 1 0	# grcfind names 4e1a795f dedf22f9
 4 4 1 0 4 0	# vars, constraints, objectives, ranges, eqns, lcons
 3 1 0 0 0 0	# nonlinear constraints, objectives; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 4 2 2	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0	# discrete variables: binary, integer, nonlinear (b,c,o)
 8 2	# nonzeros in Jacobian, gradients
 4 1	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0
o16
o2
n2
o46
v2
C1
o16
o2
n2
o41
v3
C2
o0
o5
v0
n2
o5
v1
n2
C3
n0
O0 1
o0
o5
v0
n2
o5
v1
n2
x4
0 1.4749808533369615
1 -1.35071518856213
2 0.7414494700829454
3 -0.7414494701293797
r
4 0
4 0
4 4
4 0
b
0 -2 2
0 -2 2
0 0 1.5
0 -1.5 0
k3
2
4
6
J0 2
0 1
2 0
J1 2
1 1
3 0
J2 2
0 0
1 0
J3 2
2 1
3 1
G0 2
0 0
1 0
