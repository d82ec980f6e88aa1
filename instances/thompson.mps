NAME          thompson
ROWS
 N  z
 L  r1
 L  r2
 L  r3
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    X3        z                    1
    X3        r1                   7
    X3        r2                  -1
    X3        r3                  -2
    X1        r1                  -5
    X1        r2                   6
    X1        r3                  -3
    X2        r1                  -8
    X2        r2                  -5
    X2        r3                   5
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       r1                  89
    RHS       r2                 -11
    RHS       r3                 -29
BOUNDS
 PL BOUND     X3
 PL BOUND     X1
 PL BOUND     X2
ENDATA
