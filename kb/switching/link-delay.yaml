version: 1
name: link-delay
family: switching
meaning: The delay on a link that a binary opens grows convexly with its traffic, and the faster the less it is open (Kleinrock's formula).
helps: ndcc13, ndcc15
kinds: {open: binary, delay: variable, traffic: sum, c: constant, rate: constant}
match:
  - traffic*delay + c*traffic <= rate*delay
  - traffic <= rate*open
where: [traffic >= 0, delay >= 0, open >= 0, open <= 1, c > 0]
define:
  - load = traffic
  - spare = rate*open - load
  - waiting = rate*delay - c*load
using: binary(open)
show:
  - load >= 0
  - load <= rate*open
  - load*delay + c*load <= rate*delay
  - load*open >= load
  - open*(rate*delay - c*load) >= load*delay
derive: [spare >= 0, waiting >= 0, c*load^2 <= spare*waiting]
examples:
  - given: [(u + v)*(q + 5) <= 5*q, u + v <= 5*y, "0 <= u, v, q <= 9", 0 <= y <= 1]
    integer: y
    gives: [spare == y - load, 5*load^2 <= spare*waiting]
  - given: [(u + v)*(q + 5) <= 5*q, "0 <= u, v, q <= 9", 0 <= y <= 1]
    integer: y
    gives: nothing
