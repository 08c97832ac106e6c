version: 1
name: power-triangle
family: pythagorean
meaning: The squares of a vector's two components, such as active and reactive power, add up to that of its length.
kinds: {P: variable, Q: variable}
match:
  - P == S*cos(a)
  - Q == S*sin(a)
using: pythagoras(a)
derive: P^2 + Q^2 == S^2
examples:
  - given: [P == V*I*cos(a), 2*Q == V*I*sin(a)]
    gives: P^2 + 4*Q^2 == V^2*I^2
  - given: [p == 2*cos(a), q == 2*sin(b), a + b == 0]
    gives: p^2 + q^2 == 4
  - given: [P == S*cos(a), Q == T*sin(a)]
    gives: nothing
