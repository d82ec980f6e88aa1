NAME          bouvier6x12
ROWS
 N  z
 L  r1
 L  r2
 L  r3
 L  r4
 L  r5
 L  r6
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    Y1        z                    5
    Y1        r1                  -1
    Y1        r2                   3
    Y1        r3                  11
    Y1        r5                  -7
    Y1        r6                  -2
    Y2        z                    1
    Y2        r1                   3
    Y2        r2                  -7
    Y2        r4                   5
    Y2        r5                  -1
    Y3        z                    3
    Y3        r1                 -12
    Y3        r3                   1
    Y3        r4                   6
    Y3        r5                  -5
    Y4        z                    2
    Y4        r2                   1
    Y4        r3                  -7
    Y4        r5                   3
    Y4        r6                  -4
    Y5        z                    6
    Y5        r1                  -1
    Y5        r2                   6
    Y5        r4                  12
    Y5        r5                   1
    Y6        z                    4
    Y6        r1                   7
    Y6        r3                  -1
    Y6        r4                   7
    Y6        r5                  -8
    Y7        z                    7
    Y7        r1                  -1
    Y7        r3                   2
    Y7        r6                  -3
    Y8        z                    2
    Y8        r3                   1
    Y8        r4                   3
    Y8        r5                  -2
    Y8        r6                  -5
    Y9        z                    4
    Y9        r3                  -5
    Y9        r4                   1
    Y9        r5                   7
    Y9        r6                  -1
    Y10       z                    1
    Y10       r1                   3
    Y10       r4                  -8
    Y10       r5                   1
    Y11       z                    1
    Y11       r1                  -5
    Y11       r3                   9
    Y11       r6                   1
    Y12       z                    5
    Y12       r1                  -1
    Y12       r4                   5
    Y12       r5                  -7
    Y12       r6                   1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       r1                  -6
    RHS       r2                   1
    RHS       r3                  -4
    RHS       r4                   8
    RHS       r5                  -7
    RHS       r6                  -4
BOUNDS
 UP BOUND     Y1                   1
 UP BOUND     Y2                   1
 UP BOUND     Y3                   1
 UP BOUND     Y4                   1
 UP BOUND     Y5                   1
 UP BOUND     Y6                   1
 UP BOUND     Y7                   1
 UP BOUND     Y8                   1
 UP BOUND     Y9                   1
 UP BOUND     Y10                  1
 UP BOUND     Y11                  1
 UP BOUND     Y12                  1
ENDATA
