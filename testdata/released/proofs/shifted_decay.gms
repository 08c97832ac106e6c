* grcfind: objective objvar_1 ""
$offListing
$offDigit

Variables t, A, B, objvar_1;
Equations c1, c2, grc1, objdef_2;

c1.. A =E= 2*exp(-t);
c2.. B =E= exp(1 - 2*t);
grc1.. A =E= 2*exp(-0.5)*sqrt(B);
objdef_2.. objvar_1 =E= A - B;

t.lo = 0; t.up = 3; t.l = 0.999999912068904;
A.lo = 0; A.up = 5; A.l = 0.7357589470734334;
B.lo = 0; B.up = 5; B.l = 0.3678795048596921;

Model m / all /;
Solve m using NLP maximizing objvar_1;
