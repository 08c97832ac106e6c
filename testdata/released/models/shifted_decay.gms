* grcfind: objective objvar ""
$offListing
$offDigit

Variables t, A, B, objvar;
Equations c1, c2, objdef;

c1.. A =E= 2*exp(-t);
c2.. B =E= exp(1 - 2*t);
objdef.. objvar =E= A - B;

t.lo = 0; t.up = 3;
A.lo = 0; A.up = 5;
B.lo = 0; B.up = 5;

Model m / all /;
Solve m using NLP maximizing objvar;
