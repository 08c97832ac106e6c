version: 1
name: unit-circle
family: pythagorean
meaning: The sine and the cosine of one angle lie on the unit circle.
helps: Example 3
match:
  - has sin(a)
  - has cos(a)
using: pythagoras(a)
derive: sin(a)^2 + cos(a)^2 == 1
examples:
  - given: P == v*cos(a - b) + 10*v*sin(b - a)
    gives: sin(a - b)^2 + cos(a - b)^2 == 1
  - given: a + b + c == 0
    terms: [sin(a), cos(b + c)]
    gives: sin(a)^2 + cos(b + c)^2 == 1
  - given: a - b <= 0.5
    terms: [sin(a), cos(b)]
    gives: nothing
