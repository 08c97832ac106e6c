version: 1
name: rachford-rice
family: rachford-rice
meaning: The vapour fraction of a flash drum ties its feed to both phases, and solves the Rachford-Rice equation.
helps: Example 4
symmetric: true
kinds: {V: variable, L: variable, x: variable}
let:
  spread[i]: 1 + phi*(K[i] - 1)
match:
  - sum(x[i]) == 1
  - for i: has L*x[i]
  - F == V + L
  - for i: F*z[i] == V*y[i] + L*x[i]
  - for i: y[i] == K[i]*x[i]
  - sum(y[i]) == 1
where:
  - F > 0
  - V >= 0
  - L >= 0
  - for i: lower(K[i]) > 0
  - for i: K[i] >= min(1, lower(K[i]))
define: phi = V/F
show:
  - phi >= 0
  - phi <= 1
  - for i: spread[i] >= min(1, lower(K[i]))
  - for i: z[i] == x[i]*spread[i]
  - for i: z[i]/spread[i] == x[i]
derive:
  - phi >= 0
  - phi <= 1
  - for i: z[i] == phi*y[i] + (1 - phi)*x[i]
  - sum(z[i]*(K[i] - 1)/spread[i]) == 0
examples:
  - given:
      - 1 <= F <= 10
      - 0 <= V, L <= 10
      - F == V + L
      - F*z1 == V*y1 + L*x1
      - F*z2 == V*y2 + L*x2
      - y1 == 3*x1
      - y2 == 0.3*x2
      - x1 + x2 == 1
      - y1 + y2 == 1
    gives:
      - phi*F == V
      - z1 == x1 + 2*phi*x1
      - 2*z1/(1 + 2*phi) - 0.7*z2/(1 - 0.7*phi) == 0
  - given:
      - 0 <= V, L <= 10
      - 0.1 <= K1, K2 <= 5
      - V + L == 10
      - 4 == V*y1 + L*x1
      - 6 == V*y2 + L*x2
      - y1 == K1*x1
      - y2 == K2*x2
      - x1 + x2 == 1
      - y1 + y2 == 1
    gives: 0.4*(K1 - 1)/(1 + phi*(K1 - 1)) + 0.6*(K2 - 1)/(1 + phi*(K2 - 1)) == 0
  - given:
      - 0 <= F, V, L <= 10
      - F == V + L
      - F*z1 == V*y1 + L*x1
      - F*z2 == V*y2 + L*x2
      - y1 == 3*x1
      - y2 == 0.3*x2
      - x1 + x2 == 1
      - y1 + y2 == 1
    gives: nothing
