version: 1
name: switched-queue
family: switching
meaning: The queue of a server that a binary switches on grows convexly with its load, which this cone states.
helps: sssd08-04persp, sssd12-05persp
kinds: {open: binary, load: variable, queue: variable, c: constant, rate: constant, most: constant}
match:
  - load*queue + c*load*open <= rate*queue*open
  - load <= most*open
where: [load >= 0, queue >= 0, open >= 0, open <= 1, c > 0, most <= rate]
define:
  - spare = rate*open - load
  - waiting = rate*queue - c*load
using: binary(open)
show: [load*open >= load, load*open <= load]
derive: [spare >= 0, waiting >= 0, c*load^2 <= spare*waiting]
examples:
  - given: [u*y + u*q <= q*y, u <= y, u >= 0, q >= 0, 0 <= y <= 1]
    integer: y
    gives: [spare == y - u, waiting == q - u, u^2 <= spare*waiting]
  - given: [u*y + u*q <= q*y, u >= 0, q >= 0, 0 <= y <= 1]
    integer: y
    gives: nothing
