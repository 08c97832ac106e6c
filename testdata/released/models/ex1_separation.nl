g3 1 1 0	# grcfind names 805e3391 1acbccb4
 30 31 1 0 23 0	# vars, constraints, objectives, ranges, eqns, lcons
 8 0 0 0 0 0	# nonlinear constraints, objectives; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 6 0 0	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 2 0 0 0 0	# discrete variables: binary, integer, nonlinear (b,c,o)
 86 10	# nonzeros in Jacobian, gradients
 10 4	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
C0
o16
o2
v2
v0
C1
o16
o2
v3
v0
C2
o16
o2
v4
v0
C3
o16
o2
v5
v0
C4
o16
o2
v2
v1
C5
o16
o2
v3
v1
C6
o16
o2
v4
v1
C7
o16
o2
v5
v1
C8
n0
C9
n0
C10
n0
C11
n0
C12
n0
C13
n0
C14
n0
C15
n0
C16
n0
C17
n0
C18
n0
C19
n0
C20
n0
C21
n0
C22
n0
C23
n0
C24
n0
C25
n0
C26
n0
C27
n0
C28
n0
C29
n0
C30
n0
O0 0
n0
r
4 0
4 0
4 0
4 0
4 0
4 0
4 0
4 0
4 0
4 0
4 0
4 0
4 0
4 0
4 0
4 0
4 0
4 0
4 0
4 0
4 0
4 0
4 1
2 0
2 0
1 15
1 18
1 0
2 0
1 0
2 0
b
0 0 50
0 0 50
0 0 1
0 0 1
0 0 1
0 0 1
0 0 25
0 0 25
0 0 50
0 0 50
0 0 50
0 0 50
0 0 50
0 0 50
0 0 50
0 0 50
0 0 50
0 0 50
0 0 50
0 0 50
0 0 50
0 0 50
0 0 50
0 0 50
0 0 50
0 0 50
0 0 50
0 0 50
0 0 1
0 0 1
k29
5
10
13
16
19
22
24
26
31
36
38
40
42
44
46
48
51
54
59
64
66
68
70
72
74
76
79
82
84
J0 3
0 0
2 0
8 1
J1 3
0 0
3 0
9 1
J2 3
0 0
4 0
10 1
J3 3
0 0
5 0
11 1
J4 3
1 0
2 0
18 1
J5 3
1 0
3 0
19 1
J6 3
1 0
4 0
20 1
J7 3
1 0
5 0
21 1
J8 3
0 1
6 -0.55
7 -0.5
J9 3
1 1
6 -0.45
7 -0.5
J10 2
8 -0.85
12 1
J11 2
8 -0.15
13 1
J12 2
9 -0.975
14 1
J13 2
9 -0.025
15 1
J14 4
10 -1
12 -1
14 -1
16 1
J15 4
11 -1
13 -1
15 -1
17 1
J16 2
18 -0.2
22 1
J17 2
18 -0.8
23 1
J18 2
19 -0.05
24 1
J19 2
19 -0.95
25 1
J20 4
20 -1
22 -1
24 -1
26 1
J21 4
21 -1
23 -1
25 -1
27 1
J22 4
2 1
3 1
4 1
5 1
J23 2
16 1
26 -4
J24 2
17 -3
27 1
J25 2
16 1
26 1
J26 2
17 1
27 1
J27 3
8 1
18 1
28 -25
J28 3
8 1
18 1
28 -2.5
J29 3
9 1
19 1
29 -25
J30 3
9 1
19 1
29 -2.5
G0 10
6 10
7 8
8 1
9 4
16 -35
18 1
19 4
27 -30
28 2
29 50
