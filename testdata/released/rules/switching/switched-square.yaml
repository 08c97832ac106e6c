version: 1
name: switched-square
family: switching
meaning: The square of a flow that a binary switches off obeys its perspective, a cone that is tighter where the binary is fractional.
helps: fuel, spectra2, eniplac
kinds: {running: binary, flow: continuous, most: constant}
match:
  - has flow^2
  - flow <= most*running
where: [flow >= 0, running <= 1]
define: square = flow^2
using: binary(running)
show: flow*running >= flow
derive: flow^2 <= square*running
examples:
  - given: [x <= 40*y, x >= 0, 0 <= y <= 1]
    integer: y
    terms: x^2
    gives: [square == x^2, x^2 <= square*y]
  - given: [x <= 40*y, -1 <= x <= 40, 0 <= y <= 1]
    integer: y
    terms: x^2
    gives: nothing
