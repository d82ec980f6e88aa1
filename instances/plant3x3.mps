NAME          plant3x3
ROWS
 N  cost
 E  serve1
 E  serve2
 E  serve3
 L  open1_1
 L  open1_2
 L  open1_3
 L  open2_1
 L  open2_2
 L  open2_3
 L  open3_1
 L  open3_2
 L  open3_3
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    y1        cost                 1
    y1        open1_1             -1
    y1        open1_2             -1
    y1        open1_3             -1
    y2        cost                 1
    y2        open2_1             -1
    y2        open2_2             -1
    y2        open2_3             -1
    y3        cost                 1
    y3        open3_1             -1
    y3        open3_2             -1
    y3        open3_3             -1
    MARKER    'MARKER'                 'INTEND'
    x1_1      cost                 1
    x1_1      serve1               1
    x1_1      open1_1              1
    x1_2      cost                 1
    x1_2      serve2               1
    x1_2      open1_2              1
    x1_3      cost                10
    x1_3      serve3               1
    x1_3      open1_3              1
    x2_1      cost                 1
    x2_1      serve1               1
    x2_1      open2_1              1
    x2_2      cost                10
    x2_2      serve2               1
    x2_2      open2_2              1
    x2_3      cost                 1
    x2_3      serve3               1
    x2_3      open2_3              1
    x3_1      cost                10
    x3_1      serve1               1
    x3_1      open3_1              1
    x3_2      cost                 1
    x3_2      serve2               1
    x3_2      open3_2              1
    x3_3      cost                 1
    x3_3      serve3               1
    x3_3      open3_3              1
RHS
    RHS       serve1               1
    RHS       serve2               1
    RHS       serve3               1
BOUNDS
 UP BOUND     y1                   1
 UP BOUND     y2                   1
 UP BOUND     y3                   1
ENDATA
