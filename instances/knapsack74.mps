NAME          knapsack74
OBJSENSE
    MAX
ROWS
 N  profit
 L  volume
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    t1        profit              15
    t1        volume              11
    t2        profit              27
    t2        volume              25
    t3        profit              10
    t3        volume              10
    t4        profit              15
    t4        volume              15
    t5        profit              18
    t5        volume              20
    t6        profit              10
    t6        volume              12
    t7        profit              41
    t7        volume              50
    t8        profit              32
    t8        volume              40
    t9        profit              62
    t9        volume              80
    t10       profit              70
    t10       volume             100
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       volume              74
BOUNDS
 UP BOUND     t1                   1
 UP BOUND     t2                   1
 UP BOUND     t3                   1
 UP BOUND     t4                   1
 UP BOUND     t5                   1
 UP BOUND     t6                   1
 UP BOUND     t7                   1
 UP BOUND     t8                   1
 UP BOUND     t9                   1
 UP BOUND     t10                  1
ENDATA
