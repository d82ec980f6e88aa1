NAME          manne
ROWS
 N  W
 G  C4
 G  C5
 G  C6
 G  C7
COLUMNS
    X1        W                 0.64
    X1        C4                   1
    X1        C5                   1
    X1        C6                  -1
    X2        W                 0.41
    X2        C5                   1
    X2        C7                  -1
    MARKER    'MARKER'                 'INTORG'
    X3        W                 0.48
    X3        C6                   5
    X4        W                0.307
    X4        C7                   5
    MARKER    'MARKER'                 'INTEND'
    X5        W                0.311
    X5        C4                   1
    X6        W                0.549
    X6        C5                   1
RHS
    RHS       C4                   2
    RHS       C5                   5
BOUNDS
 UP BOUND     X3                   1
 UP BOUND     X4                   1
ENDATA
