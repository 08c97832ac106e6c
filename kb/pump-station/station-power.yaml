version: 1
name: station-power
family: pump-station
meaning: Each pump is off or gives the station's rise, so their powers add up to the station's flow times its rise.
helps: waterno2_02, waterno2_09
test: law
each: mixer of stations
parts: {flow: total, state: rise, inflow: "q[i]", instate: "head[i]"}
show:
  for i: q[i]*head[i] == q[i]*rise while q[i]
derive: sum(q[i]*head[i]) == total*rise
examples:
  - given:
      - 0 <= y, z, p, q, v, w <= 1
      - 0 <= Q, r <= 9
      - Q == p + q
      - p <= y
      - q <= z
      - 9*v^2 - p^2 - r <= 20*(1 - y)
      - 9*v^2 - p^2 - r >= -20*(1 - y)
      - 8*w^2 - q^2 - r <= 20*(1 - z)
      - 8*w^2 - q^2 - r >= -20*(1 - z)
    integer: [y, z]
    gives: 9*p*v^2 - p^3 + 8*q*w^2 - q^3 == Q*r
  - given:
      - 0 <= y, z, p, q, v, w <= 1
      - 0 <= Q, r <= 9
      - Q == p + q
      - p <= y
      - q <= z
      - 9*v^2 - p^2 - r <= 20*(1 - y)
      - 9*v^2 - p^2 - r >= -20*(1 - y)
      - 8*w^2 - q^2 - r <= 20*(1 - z)
    integer: [y, z]
    gives: nothing
