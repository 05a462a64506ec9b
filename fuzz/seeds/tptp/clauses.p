% clauses
cnf(a, axiom, p(X) | ~q(X, 'b c')).
cnf(2, hypothesis, (q(a, Y)), file('f', [x, g(1)])).
/* goal */ cnf(c, negated_conjecture, ~p(a) | $false).
