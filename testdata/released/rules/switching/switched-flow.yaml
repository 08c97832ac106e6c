version: 1
name: switched-flow
family: switching
meaning: A flow that a binary switches off is unchanged when multiplied by that binary.
helps: eniplac, sssd08-04persp
kinds: {running: binary, flow: variable, most: constant}
match:
  - has flow*running
  - flow <= most*running
where: [flow >= 0, running <= 1]
using: binary(running)
derive: flow*running == flow
examples:
  - given: [x <= 40*y, x >= 0, 0 <= y <= 1]
    integer: y
    terms: x*y
    gives: x*y == x
  - given: [x <= 40*y, x >= 0, 0 <= y <= 1]
    terms: x*y
    gives: nothing
