version: 1
name: double-angle
family: trigonometric
meaning: The product of an angle's sine and cosine is half the sine of twice the angle.
helps: inscribedsquare01
match: has sin(a)*cos(a)
using: sine-of-sum(a, a)
derive: 2*sin(a)*cos(a) == sin(2*a)
examples:
  - given: y == sin(t)*cos(t)
    gives: 2*y == sin(2*t)
  - given: y == sin(t)*cos(u)
    gives: nothing
