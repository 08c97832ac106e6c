\ grcfind: objective obj ""
Minimize
 obj: + 6 f_c1_o1 + 16 f_c2_o1 + 10 f_c3_o1 - 9 f_o1_p1 - 15 f_o1_p2 + 1 f_c3_p1 - 5 f_c3_p2
Subject To
 balance_o1: + 1 f_c1_o1 + 1 f_c2_o1 + 1 f_c3_o1 - 1 f_o1_p1 - 1 f_o1_p2 = 0
 size_o1: + 1 f_o1_p1 + 1 f_o1_p2 <= 800
 quality_o1_q1: + 3 f_c1_o1 + 1 f_c2_o1 + 2 f_c3_o1 + [ - 1 f_o1_p1 * p_o1_q1
    - 1 f_o1_p2 * p_o1_q1 ] = 0
 supply_c1: + 1 f_c1_o1 <= 800
 supply_c2: + 1 f_c2_o1 <= 800
 supply_c3: + 1 f_c3_o1 + 1 f_c3_p1 + 1 f_c3_p2 <= 800
 demand_p1: + 1 f_o1_p1 + 1 f_c3_p1 <= 600
 upper_p1_q1: - 2.5 f_o1_p1 - 0.5 f_c3_p1 + [ + 1 f_o1_p1 * p_o1_q1 ] <= 0
 demand_p2: + 1 f_o1_p2 + 1 f_c3_p2 <= 200
 upper_p2_q1: - 1.5 f_o1_p2 + 0.5 f_c3_p2 + [ + 1 f_o1_p2 * p_o1_q1 ] <= 0
Bounds
 0 <= f_c1_o1 <= 800
 0 <= f_c2_o1 <= 800
 0 <= f_c3_o1 <= 800
 0 <= f_o1_p1 <= 600
 0 <= f_o1_p2 <= 200
 0 <= f_c3_p1 <= 600
 0 <= f_c3_p2 <= 200
 1 <= p_o1_q1 <= 3
End
