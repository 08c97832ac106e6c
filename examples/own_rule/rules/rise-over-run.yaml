version: 1
name: rise-over-run
family: geometry
meaning: The rise of a ramp is its run times its slope.
match:
  - rise == length*sin(angle)
  - run == length*cos(angle)
  - has tan(angle)
using: tangent(angle)
derive: rise == run*tan(angle)
examples:
  - given: [h == L*sin(a), w == L*cos(a), s == tan(a), 0 <= a <= 1]
    gives: h == w*s
  - given: [h == L*sin(a), w == M*cos(a), s == tan(a), 0 <= a <= 1]
    gives: nothing
