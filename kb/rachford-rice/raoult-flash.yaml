version: 1
name: raoult-flash
family: rachford-rice
meaning: Both phases of a flash have the same sum of fractions, so its vapour fraction solves the Rachford-Rice equation.
helps: idaes_flash_btx, idaes_flash_modular
symmetric: true
kinds: {V: variable, L: variable, x: variable, P: linear, total: sum}
let:
  K[i]: pressure[i]/P
  spread[i]: 1 + phi*(K[i] - 1)
match:
  - sum(x[i]) == total
  - for i: has L*x[i]
  - F == V + L
  - for i: F*z[i] == V*y[i] + L*x[i]
  - for i: P*y[i] == pressure[i]*x[i]
  - sum(y[i]) == sum(x[i])
where:
  - F > 0
  - P > 0
  - for i: lower(z[i]) > 0
  - for i: z[i] > 0
  - for i: x[i] >= 0
  - for i: x[i] <= upper(x[i])
define: phi = V/F
using:
  for i: square(spread[i])
show:
  - for i: y[i] == K[i]*x[i]
  - for i: z[i] == phi*y[i] + (1 - phi)*x[i]
  - for i: z[i] == x[i]*spread[i]
  - for i: spread[i] >= 0
  - for i: upper(x[i])*spread[i] >= z[i]
  - for i: upper(x[i])*spread[i] >= lower(z[i])
  - for i: z[i]/spread[i] == x[i]
derive:
  - for i: z[i] == phi*y[i] + (1 - phi)*x[i]
  - sum(z[i]*(K[i] - 1)/spread[i]) == 0
examples:
  - given:
      - 1 <= P <= 2
      - 0 <= x1, x2 <= 1
      - V + L == 10
      - 4 == V*y1 + L*x1
      - 6 == V*y2 + L*x2
      - P*y1 == s1*x1
      - P*y2 == s2*x2
      - x1 + x2 == y1 + y2
    gives: 0.4*(s1/P - 1)/(1 + phi*(s1/P - 1)) + 0.6*(s2/P - 1)/(1 + phi*(s2/P - 1)) == 0
  - given:
      - 1 <= P <= 2
      - 0 <= x1, x2 <= 1
      - V + L == 10
      - 4 == V*y1 + L*x1
      - 6 == V*y2 + L*x2
      - P*y1 == s1*x1
      - P*y2 == s2*x2
      - x1 + x2 == 1
    gives: nothing
