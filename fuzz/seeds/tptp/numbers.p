fof(a, axiom, ! [X, Y] : (r(X, Y) => r(Y, X))).
fof(b, lemma, r(1, -2) ~& p).
fof(c, conjecture, ! [X] : (r(X, X) | p)).
