g3 1 1 0	# problem plan
 5 4 2 1 1	# vars, constraints, objectives, ranges, eqns
 1 0	# nonlinear constraints, objectives
 0 0	# network constraints: nonlinear, linear
 1 0 0	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 1 1 0 0 0	# discrete variables: binary, integer, nonlinear (b,c,o)
 10 6	# nonzeros in Jacobian, gradients
 0 0	# max name lengths: constraints, variables
 0 1 0 0 0	# common exprs: b,c,o,c1,o1
S0 2 sosno
1 1
2 1
S4 2 ref
1 2.5
2 1.5
S0 1 priority
4 7
V5 1 0
0 2
n1
C0
o54
3
o2
n3
v5
o16
v0
o3
v0
n4
C1
n0
C2
n0
C3
n0
O0 1
n10
O1 0
n0
x1
3 1
r
1 30.5
0 1 6
4 2
2 -4
b
0 0 10
0 0 4
0 0 5
0 0 1
2 0
k4
2
4
6
8
J0 2
0 0
4 2
J1 3
1 1
2 1
3 1
J2 2
0 1
3 -1
J3 3
1 -1
2 1
4 -1
G0 5
0 1
1 2
2 3
3 4
4 5
G1 1
4 1
