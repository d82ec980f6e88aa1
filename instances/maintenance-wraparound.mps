NAME          maintenance-wraparound
OBJSENSE
    MAX
ROWS
 N  least
 E  once1
 E  once2
 E  once3
 E  once4
 L  period1
 L  period2
 L  period3
 L  period4
 L  period5
 L  period6
 L  period7
 L  period8
COLUMNS
    reserve   least                1
    reserve   period1              1
    reserve   period2              1
    reserve   period3              1
    reserve   period4              1
    reserve   period5              1
    reserve   period6              1
    reserve   period7              1
    reserve   period8              1
    MARKER    'MARKER'                 'INTORG'
    x1_1      once1                1
    x1_1      period1            200
    x1_1      period2            200
    x1_2      once1                1
    x1_2      period2            200
    x1_2      period3            200
    x1_3      once1                1
    x1_3      period3            200
    x1_3      period4            200
    x1_4      once1                1
    x1_4      period4            200
    x1_4      period5            200
    x1_5      once1                1
    x1_5      period5            200
    x1_5      period6            200
    x1_6      once1                1
    x1_6      period6            200
    x1_6      period7            200
    x1_7      once1                1
    x1_7      period7            200
    x1_7      period8            200
    x1_8      once1                1
    x1_8      period1            200
    x1_8      period8            200
    x2_1      once2                1
    x2_1      period1            200
    x2_1      period2            200
    x2_1      period3            200
    x2_1      period4            200
    x2_2      once2                1
    x2_2      period2            200
    x2_2      period3            200
    x2_2      period4            200
    x2_2      period5            200
    x2_3      once2                1
    x2_3      period3            200
    x2_3      period4            200
    x2_3      period5            200
    x2_3      period6            200
    x2_4      once2                1
    x2_4      period4            200
    x2_4      period5            200
    x2_4      period6            200
    x2_4      period7            200
    x2_5      once2                1
    x2_5      period5            200
    x2_5      period6            200
    x2_5      period7            200
    x2_5      period8            200
    x2_6      once2                1
    x2_6      period1            200
    x2_6      period6            200
    x2_6      period7            200
    x2_6      period8            200
    x2_7      once2                1
    x2_7      period1            200
    x2_7      period2            200
    x2_7      period7            200
    x2_7      period8            200
    x2_8      once2                1
    x2_8      period1            200
    x2_8      period2            200
    x2_8      period3            200
    x2_8      period8            200
    x3_1      once3                1
    x3_1      period1             90
    x3_2      once3                1
    x3_2      period2             90
    x3_3      once3                1
    x3_3      period3             90
    x3_4      once3                1
    x3_4      period4             90
    x3_5      once3                1
    x3_5      period5             90
    x3_6      once3                1
    x3_6      period6             90
    x3_7      once3                1
    x3_7      period7             90
    x3_8      once3                1
    x3_8      period8             90
    x4_1      once4                1
    x4_1      period1            300
    x4_1      period2            300
    x4_2      once4                1
    x4_2      period2            300
    x4_2      period3            300
    x4_3      once4                1
    x4_3      period3            300
    x4_3      period4            300
    x4_4      once4                1
    x4_4      period4            300
    x4_4      period5            300
    x4_5      once4                1
    x4_5      period5            300
    x4_5      period6            300
    x4_6      once4                1
    x4_6      period6            300
    x4_6      period7            300
    x4_7      once4                1
    x4_7      period7            300
    x4_7      period8            300
    x4_8      once4                1
    x4_8      period1            300
    x4_8      period8            300
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       once1                1
    RHS       once2                1
    RHS       once3                1
    RHS       once4                1
    RHS       period1            541
    RHS       period2            225
    RHS       period3            514
    RHS       period4            511
    RHS       period5            234
    RHS       period6            483
    RHS       period7            386
    RHS       period8            495
BOUNDS
 FR BOUND     reserve
 UP BOUND     x1_1                 1
 UP BOUND     x1_2                 1
 UP BOUND     x1_3                 1
 UP BOUND     x1_4                 1
 UP BOUND     x1_5                 1
 UP BOUND     x1_6                 1
 UP BOUND     x1_7                 1
 UP BOUND     x1_8                 1
 UP BOUND     x2_1                 1
 UP BOUND     x2_2                 1
 UP BOUND     x2_3                 1
 UP BOUND     x2_4                 1
 UP BOUND     x2_5                 1
 UP BOUND     x2_6                 1
 UP BOUND     x2_7                 1
 UP BOUND     x2_8                 1
 UP BOUND     x3_1                 1
 UP BOUND     x3_2                 1
 UP BOUND     x3_3                 1
 UP BOUND     x3_4                 1
 UP BOUND     x3_5                 1
 UP BOUND     x3_6                 1
 UP BOUND     x3_7                 1
 UP BOUND     x3_8                 1
 UP BOUND     x4_1                 1
 UP BOUND     x4_2                 1
 UP BOUND     x4_3                 1
 UP BOUND     x4_4                 1
 UP BOUND     x4_5                 1
 UP BOUND     x4_6                 1
 UP BOUND     x4_7                 1
 UP BOUND     x4_8                 1
ENDATA
