fof(a, axiom, ! [X] : ? [Y] : (r(X, Y) & X != Y)).
fof(b, axiom, (p <=> q) <~> (s ~| ~ $true)).
fof(c, conjecture, ? [X, Y] : (r(X, Y) <= "o" = a)).
