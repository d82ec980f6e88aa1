NAME          plantgap23x30
ROWS
 N  cost
 E  serve1
 E  serve2
 E  serve3
 E  serve4
 E  serve5
 E  serve6
 E  serve7
 E  serve8
 E  serve9
 E  serve10
 E  serve11
 E  serve12
 E  serve13
 E  serve14
 E  serve15
 E  serve16
 E  serve17
 E  serve18
 E  serve19
 E  serve20
 E  serve21
 E  serve22
 E  serve23
 E  serve24
 E  serve25
 E  serve26
 E  serve27
 E  serve28
 E  serve29
 E  serve30
 L  open1_2
 L  open1_3
 L  open1_4
 L  open1_5
 L  open1_6
 L  open1_7
 L  open1_8
 L  open1_9
 L  open1_10
 L  open1_11
 L  open1_12
 L  open1_13
 L  open1_14
 L  open1_15
 L  open1_16
 L  open1_17
 L  open1_18
 L  open1_19
 L  open1_20
 L  open1_21
 L  open1_22
 L  open1_23
 L  open1_25
 L  open1_26
 L  open1_27
 L  open1_28
 L  open1_29
 L  open1_30
 L  open2_1
 L  open2_3
 L  open2_4
 L  open2_5
 L  open2_6
 L  open2_7
 L  open2_8
 L  open2_9
 L  open2_10
 L  open2_11
 L  open2_12
 L  open2_13
 L  open2_14
 L  open2_15
 L  open2_16
 L  open2_17
 L  open2_18
 L  open2_19
 L  open2_20
 L  open2_21
 L  open2_22
 L  open2_23
 L  open2_24
 L  open2_26
 L  open2_27
 L  open2_28
 L  open2_29
 L  open2_30
 L  open3_1
 L  open3_2
 L  open3_4
 L  open3_5
 L  open3_6
 L  open3_7
 L  open3_8
 L  open3_9
 L  open3_10
 L  open3_11
 L  open3_12
 L  open3_13
 L  open3_14
 L  open3_15
 L  open3_16
 L  open3_17
 L  open3_18
 L  open3_19
 L  open3_20
 L  open3_21
 L  open3_22
 L  open3_23
 L  open3_24
 L  open3_25
 L  open3_27
 L  open3_28
 L  open3_29
 L  open3_30
 L  open4_1
 L  open4_2
 L  open4_3
 L  open4_5
 L  open4_6
 L  open4_7
 L  open4_8
 L  open4_9
 L  open4_10
 L  open4_11
 L  open4_12
 L  open4_13
 L  open4_14
 L  open4_15
 L  open4_16
 L  open4_17
 L  open4_18
 L  open4_19
 L  open4_20
 L  open4_21
 L  open4_22
 L  open4_23
 L  open4_24
 L  open4_25
 L  open4_26
 L  open4_28
 L  open4_29
 L  open4_30
 L  open5_1
 L  open5_2
 L  open5_3
 L  open5_4
 L  open5_6
 L  open5_7
 L  open5_8
 L  open5_9
 L  open5_10
 L  open5_11
 L  open5_12
 L  open5_13
 L  open5_14
 L  open5_15
 L  open5_16
 L  open5_17
 L  open5_18
 L  open5_19
 L  open5_20
 L  open5_21
 L  open5_22
 L  open5_23
 L  open5_24
 L  open5_25
 L  open5_26
 L  open5_27
 L  open5_29
 L  open5_30
 L  open6_1
 L  open6_2
 L  open6_3
 L  open6_4
 L  open6_5
 L  open6_7
 L  open6_8
 L  open6_9
 L  open6_10
 L  open6_11
 L  open6_12
 L  open6_13
 L  open6_14
 L  open6_15
 L  open6_16
 L  open6_17
 L  open6_18
 L  open6_19
 L  open6_20
 L  open6_21
 L  open6_22
 L  open6_23
 L  open6_24
 L  open6_25
 L  open6_26
 L  open6_27
 L  open6_28
 L  open6_30
 L  open7_1
 L  open7_2
 L  open7_3
 L  open7_4
 L  open7_5
 L  open7_6
 L  open7_8
 L  open7_9
 L  open7_10
 L  open7_11
 L  open7_12
 L  open7_13
 L  open7_14
 L  open7_15
 L  open7_16
 L  open7_17
 L  open7_18
 L  open7_19
 L  open7_20
 L  open7_21
 L  open7_22
 L  open7_23
 L  open7_24
 L  open7_25
 L  open7_26
 L  open7_27
 L  open7_28
 L  open7_29
 L  open8_1
 L  open8_2
 L  open8_3
 L  open8_4
 L  open8_5
 L  open8_6
 L  open8_7
 L  open8_9
 L  open8_10
 L  open8_11
 L  open8_12
 L  open8_13
 L  open8_14
 L  open8_15
 L  open8_16
 L  open8_17
 L  open8_18
 L  open8_19
 L  open8_20
 L  open8_21
 L  open8_22
 L  open8_23
 L  open8_24
 L  open8_25
 L  open8_26
 L  open8_27
 L  open8_28
 L  open8_29
 L  open8_30
 L  open9_1
 L  open9_2
 L  open9_3
 L  open9_4
 L  open9_5
 L  open9_6
 L  open9_7
 L  open9_8
 L  open9_10
 L  open9_11
 L  open9_12
 L  open9_13
 L  open9_14
 L  open9_15
 L  open9_16
 L  open9_17
 L  open9_18
 L  open9_19
 L  open9_20
 L  open9_21
 L  open9_22
 L  open9_23
 L  open9_24
 L  open9_25
 L  open9_26
 L  open9_27
 L  open9_28
 L  open9_29
 L  open9_30
 L  open10_1
 L  open10_2
 L  open10_3
 L  open10_4
 L  open10_5
 L  open10_6
 L  open10_7
 L  open10_8
 L  open10_9
 L  open10_11
 L  open10_12
 L  open10_13
 L  open10_14
 L  open10_15
 L  open10_16
 L  open10_17
 L  open10_18
 L  open10_19
 L  open10_20
 L  open10_21
 L  open10_22
 L  open10_23
 L  open10_24
 L  open10_25
 L  open10_26
 L  open10_27
 L  open10_28
 L  open10_29
 L  open10_30
 L  open11_1
 L  open11_2
 L  open11_3
 L  open11_4
 L  open11_5
 L  open11_6
 L  open11_7
 L  open11_8
 L  open11_9
 L  open11_10
 L  open11_12
 L  open11_13
 L  open11_14
 L  open11_15
 L  open11_16
 L  open11_17
 L  open11_18
 L  open11_19
 L  open11_20
 L  open11_21
 L  open11_22
 L  open11_23
 L  open11_24
 L  open11_25
 L  open11_26
 L  open11_27
 L  open11_28
 L  open11_29
 L  open11_30
 L  open12_1
 L  open12_2
 L  open12_3
 L  open12_4
 L  open12_5
 L  open12_6
 L  open12_7
 L  open12_8
 L  open12_9
 L  open12_10
 L  open12_11
 L  open12_13
 L  open12_14
 L  open12_15
 L  open12_16
 L  open12_17
 L  open12_18
 L  open12_19
 L  open12_20
 L  open12_21
 L  open12_22
 L  open12_23
 L  open12_24
 L  open12_25
 L  open12_26
 L  open12_27
 L  open12_28
 L  open12_29
 L  open12_30
 L  open13_1
 L  open13_2
 L  open13_3
 L  open13_4
 L  open13_5
 L  open13_6
 L  open13_7
 L  open13_8
 L  open13_9
 L  open13_10
 L  open13_11
 L  open13_12
 L  open13_14
 L  open13_15
 L  open13_16
 L  open13_17
 L  open13_18
 L  open13_19
 L  open13_20
 L  open13_21
 L  open13_22
 L  open13_23
 L  open13_24
 L  open13_25
 L  open13_26
 L  open13_27
 L  open13_28
 L  open13_29
 L  open13_30
 L  open14_1
 L  open14_2
 L  open14_3
 L  open14_4
 L  open14_5
 L  open14_6
 L  open14_7
 L  open14_8
 L  open14_9
 L  open14_10
 L  open14_11
 L  open14_12
 L  open14_13
 L  open14_15
 L  open14_16
 L  open14_17
 L  open14_18
 L  open14_19
 L  open14_20
 L  open14_21
 L  open14_22
 L  open14_23
 L  open14_24
 L  open14_25
 L  open14_26
 L  open14_27
 L  open14_28
 L  open14_29
 L  open14_30
 L  open15_1
 L  open15_2
 L  open15_3
 L  open15_4
 L  open15_5
 L  open15_6
 L  open15_7
 L  open15_8
 L  open15_9
 L  open15_10
 L  open15_11
 L  open15_12
 L  open15_13
 L  open15_14
 L  open15_16
 L  open15_17
 L  open15_18
 L  open15_19
 L  open15_20
 L  open15_21
 L  open15_22
 L  open15_23
 L  open15_24
 L  open15_25
 L  open15_26
 L  open15_27
 L  open15_28
 L  open15_29
 L  open15_30
 L  open16_1
 L  open16_2
 L  open16_3
 L  open16_4
 L  open16_5
 L  open16_6
 L  open16_7
 L  open16_8
 L  open16_9
 L  open16_10
 L  open16_11
 L  open16_12
 L  open16_13
 L  open16_14
 L  open16_15
 L  open16_17
 L  open16_18
 L  open16_19
 L  open16_20
 L  open16_21
 L  open16_22
 L  open16_23
 L  open16_24
 L  open16_25
 L  open16_26
 L  open16_27
 L  open16_28
 L  open16_29
 L  open16_30
 L  open17_1
 L  open17_2
 L  open17_3
 L  open17_4
 L  open17_5
 L  open17_6
 L  open17_7
 L  open17_8
 L  open17_9
 L  open17_10
 L  open17_11
 L  open17_12
 L  open17_13
 L  open17_14
 L  open17_15
 L  open17_16
 L  open17_18
 L  open17_19
 L  open17_20
 L  open17_21
 L  open17_22
 L  open17_23
 L  open17_24
 L  open17_25
 L  open17_26
 L  open17_27
 L  open17_28
 L  open17_29
 L  open17_30
 L  open18_1
 L  open18_2
 L  open18_3
 L  open18_4
 L  open18_5
 L  open18_6
 L  open18_7
 L  open18_8
 L  open18_9
 L  open18_10
 L  open18_11
 L  open18_12
 L  open18_13
 L  open18_14
 L  open18_15
 L  open18_16
 L  open18_17
 L  open18_19
 L  open18_20
 L  open18_21
 L  open18_22
 L  open18_23
 L  open18_24
 L  open18_25
 L  open18_26
 L  open18_27
 L  open18_28
 L  open18_29
 L  open18_30
 L  open19_1
 L  open19_2
 L  open19_3
 L  open19_4
 L  open19_5
 L  open19_6
 L  open19_7
 L  open19_8
 L  open19_9
 L  open19_10
 L  open19_11
 L  open19_12
 L  open19_13
 L  open19_14
 L  open19_15
 L  open19_16
 L  open19_17
 L  open19_18
 L  open19_20
 L  open19_21
 L  open19_22
 L  open19_23
 L  open19_24
 L  open19_25
 L  open19_26
 L  open19_27
 L  open19_28
 L  open19_29
 L  open19_30
 L  open20_1
 L  open20_2
 L  open20_3
 L  open20_4
 L  open20_5
 L  open20_6
 L  open20_7
 L  open20_8
 L  open20_9
 L  open20_10
 L  open20_11
 L  open20_12
 L  open20_13
 L  open20_14
 L  open20_15
 L  open20_16
 L  open20_17
 L  open20_18
 L  open20_19
 L  open20_21
 L  open20_22
 L  open20_23
 L  open20_24
 L  open20_25
 L  open20_26
 L  open20_27
 L  open20_28
 L  open20_29
 L  open20_30
 L  open21_1
 L  open21_2
 L  open21_3
 L  open21_4
 L  open21_5
 L  open21_6
 L  open21_7
 L  open21_8
 L  open21_9
 L  open21_10
 L  open21_11
 L  open21_12
 L  open21_13
 L  open21_14
 L  open21_15
 L  open21_16
 L  open21_17
 L  open21_18
 L  open21_19
 L  open21_20
 L  open21_22
 L  open21_23
 L  open21_24
 L  open21_25
 L  open21_26
 L  open21_27
 L  open21_28
 L  open21_29
 L  open21_30
 L  open22_1
 L  open22_2
 L  open22_3
 L  open22_4
 L  open22_5
 L  open22_6
 L  open22_7
 L  open22_8
 L  open22_9
 L  open22_10
 L  open22_11
 L  open22_12
 L  open22_13
 L  open22_14
 L  open22_15
 L  open22_16
 L  open22_17
 L  open22_18
 L  open22_19
 L  open22_20
 L  open22_21
 L  open22_23
 L  open22_24
 L  open22_25
 L  open22_26
 L  open22_27
 L  open22_28
 L  open22_29
 L  open22_30
 L  open23_1
 L  open23_2
 L  open23_3
 L  open23_4
 L  open23_5
 L  open23_6
 L  open23_7
 L  open23_8
 L  open23_9
 L  open23_10
 L  open23_11
 L  open23_12
 L  open23_13
 L  open23_14
 L  open23_15
 L  open23_16
 L  open23_17
 L  open23_18
 L  open23_19
 L  open23_20
 L  open23_21
 L  open23_22
 L  open23_24
 L  open23_25
 L  open23_26
 L  open23_27
 L  open23_28
 L  open23_29
 L  open23_30
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    y1        cost              6600
    y1        open1_2             -1
    y1        open1_3             -1
    y1        open1_4             -1
    y1        open1_5             -1
    y1        open1_6             -1
    y1        open1_7             -1
    y1        open1_8             -1
    y1        open1_9             -1
    y1        open1_10            -1
    y1        open1_11            -1
    y1        open1_12            -1
    y1        open1_13            -1
    y1        open1_14            -1
    y1        open1_15            -1
    y1        open1_16            -1
    y1        open1_17            -1
    y1        open1_18            -1
    y1        open1_19            -1
    y1        open1_20            -1
    y1        open1_21            -1
    y1        open1_22            -1
    y1        open1_23            -1
    y1        open1_25            -1
    y1        open1_26            -1
    y1        open1_27            -1
    y1        open1_28            -1
    y1        open1_29            -1
    y1        open1_30            -1
    y2        cost              6600
    y2        open2_1             -1
    y2        open2_3             -1
    y2        open2_4             -1
    y2        open2_5             -1
    y2        open2_6             -1
    y2        open2_7             -1
    y2        open2_8             -1
    y2        open2_9             -1
    y2        open2_10            -1
    y2        open2_11            -1
    y2        open2_12            -1
    y2        open2_13            -1
    y2        open2_14            -1
    y2        open2_15            -1
    y2        open2_16            -1
    y2        open2_17            -1
    y2        open2_18            -1
    y2        open2_19            -1
    y2        open2_20            -1
    y2        open2_21            -1
    y2        open2_22            -1
    y2        open2_23            -1
    y2        open2_24            -1
    y2        open2_26            -1
    y2        open2_27            -1
    y2        open2_28            -1
    y2        open2_29            -1
    y2        open2_30            -1
    y3        cost              6600
    y3        open3_1             -1
    y3        open3_2             -1
    y3        open3_4             -1
    y3        open3_5             -1
    y3        open3_6             -1
    y3        open3_7             -1
    y3        open3_8             -1
    y3        open3_9             -1
    y3        open3_10            -1
    y3        open3_11            -1
    y3        open3_12            -1
    y3        open3_13            -1
    y3        open3_14            -1
    y3        open3_15            -1
    y3        open3_16            -1
    y3        open3_17            -1
    y3        open3_18            -1
    y3        open3_19            -1
    y3        open3_20            -1
    y3        open3_21            -1
    y3        open3_22            -1
    y3        open3_23            -1
    y3        open3_24            -1
    y3        open3_25            -1
    y3        open3_27            -1
    y3        open3_28            -1
    y3        open3_29            -1
    y3        open3_30            -1
    y4        cost              6600
    y4        open4_1             -1
    y4        open4_2             -1
    y4        open4_3             -1
    y4        open4_5             -1
    y4        open4_6             -1
    y4        open4_7             -1
    y4        open4_8             -1
    y4        open4_9             -1
    y4        open4_10            -1
    y4        open4_11            -1
    y4        open4_12            -1
    y4        open4_13            -1
    y4        open4_14            -1
    y4        open4_15            -1
    y4        open4_16            -1
    y4        open4_17            -1
    y4        open4_18            -1
    y4        open4_19            -1
    y4        open4_20            -1
    y4        open4_21            -1
    y4        open4_22            -1
    y4        open4_23            -1
    y4        open4_24            -1
    y4        open4_25            -1
    y4        open4_26            -1
    y4        open4_28            -1
    y4        open4_29            -1
    y4        open4_30            -1
    y5        cost              6600
    y5        open5_1             -1
    y5        open5_2             -1
    y5        open5_3             -1
    y5        open5_4             -1
    y5        open5_6             -1
    y5        open5_7             -1
    y5        open5_8             -1
    y5        open5_9             -1
    y5        open5_10            -1
    y5        open5_11            -1
    y5        open5_12            -1
    y5        open5_13            -1
    y5        open5_14            -1
    y5        open5_15            -1
    y5        open5_16            -1
    y5        open5_17            -1
    y5        open5_18            -1
    y5        open5_19            -1
    y5        open5_20            -1
    y5        open5_21            -1
    y5        open5_22            -1
    y5        open5_23            -1
    y5        open5_24            -1
    y5        open5_25            -1
    y5        open5_26            -1
    y5        open5_27            -1
    y5        open5_29            -1
    y5        open5_30            -1
    y6        cost              6600
    y6        open6_1             -1
    y6        open6_2             -1
    y6        open6_3             -1
    y6        open6_4             -1
    y6        open6_5             -1
    y6        open6_7             -1
    y6        open6_8             -1
    y6        open6_9             -1
    y6        open6_10            -1
    y6        open6_11            -1
    y6        open6_12            -1
    y6        open6_13            -1
    y6        open6_14            -1
    y6        open6_15            -1
    y6        open6_16            -1
    y6        open6_17            -1
    y6        open6_18            -1
    y6        open6_19            -1
    y6        open6_20            -1
    y6        open6_21            -1
    y6        open6_22            -1
    y6        open6_23            -1
    y6        open6_24            -1
    y6        open6_25            -1
    y6        open6_26            -1
    y6        open6_27            -1
    y6        open6_28            -1
    y6        open6_30            -1
    y7        cost              6600
    y7        open7_1             -1
    y7        open7_2             -1
    y7        open7_3             -1
    y7        open7_4             -1
    y7        open7_5             -1
    y7        open7_6             -1
    y7        open7_8             -1
    y7        open7_9             -1
    y7        open7_10            -1
    y7        open7_11            -1
    y7        open7_12            -1
    y7        open7_13            -1
    y7        open7_14            -1
    y7        open7_15            -1
    y7        open7_16            -1
    y7        open7_17            -1
    y7        open7_18            -1
    y7        open7_19            -1
    y7        open7_20            -1
    y7        open7_21            -1
    y7        open7_22            -1
    y7        open7_23            -1
    y7        open7_24            -1
    y7        open7_25            -1
    y7        open7_26            -1
    y7        open7_27            -1
    y7        open7_28            -1
    y7        open7_29            -1
    y8        cost              6600
    y8        open8_1             -1
    y8        open8_2             -1
    y8        open8_3             -1
    y8        open8_4             -1
    y8        open8_5             -1
    y8        open8_6             -1
    y8        open8_7             -1
    y8        open8_9             -1
    y8        open8_10            -1
    y8        open8_11            -1
    y8        open8_12            -1
    y8        open8_13            -1
    y8        open8_14            -1
    y8        open8_15            -1
    y8        open8_16            -1
    y8        open8_17            -1
    y8        open8_18            -1
    y8        open8_19            -1
    y8        open8_20            -1
    y8        open8_21            -1
    y8        open8_22            -1
    y8        open8_23            -1
    y8        open8_24            -1
    y8        open8_25            -1
    y8        open8_26            -1
    y8        open8_27            -1
    y8        open8_28            -1
    y8        open8_29            -1
    y8        open8_30            -1
    y9        cost              6600
    y9        open9_1             -1
    y9        open9_2             -1
    y9        open9_3             -1
    y9        open9_4             -1
    y9        open9_5             -1
    y9        open9_6             -1
    y9        open9_7             -1
    y9        open9_8             -1
    y9        open9_10            -1
    y9        open9_11            -1
    y9        open9_12            -1
    y9        open9_13            -1
    y9        open9_14            -1
    y9        open9_15            -1
    y9        open9_16            -1
    y9        open9_17            -1
    y9        open9_18            -1
    y9        open9_19            -1
    y9        open9_20            -1
    y9        open9_21            -1
    y9        open9_22            -1
    y9        open9_23            -1
    y9        open9_24            -1
    y9        open9_25            -1
    y9        open9_26            -1
    y9        open9_27            -1
    y9        open9_28            -1
    y9        open9_29            -1
    y9        open9_30            -1
    y10       cost              6600
    y10       open10_1            -1
    y10       open10_2            -1
    y10       open10_3            -1
    y10       open10_4            -1
    y10       open10_5            -1
    y10       open10_6            -1
    y10       open10_7            -1
    y10       open10_8            -1
    y10       open10_9            -1
    y10       open10_11            -1
    y10       open10_12            -1
    y10       open10_13            -1
    y10       open10_14            -1
    y10       open10_15            -1
    y10       open10_16            -1
    y10       open10_17            -1
    y10       open10_18            -1
    y10       open10_19            -1
    y10       open10_20            -1
    y10       open10_21            -1
    y10       open10_22            -1
    y10       open10_23            -1
    y10       open10_24            -1
    y10       open10_25            -1
    y10       open10_26            -1
    y10       open10_27            -1
    y10       open10_28            -1
    y10       open10_29            -1
    y10       open10_30            -1
    y11       cost              6600
    y11       open11_1            -1
    y11       open11_2            -1
    y11       open11_3            -1
    y11       open11_4            -1
    y11       open11_5            -1
    y11       open11_6            -1
    y11       open11_7            -1
    y11       open11_8            -1
    y11       open11_9            -1
    y11       open11_10            -1
    y11       open11_12            -1
    y11       open11_13            -1
    y11       open11_14            -1
    y11       open11_15            -1
    y11       open11_16            -1
    y11       open11_17            -1
    y11       open11_18            -1
    y11       open11_19            -1
    y11       open11_20            -1
    y11       open11_21            -1
    y11       open11_22            -1
    y11       open11_23            -1
    y11       open11_24            -1
    y11       open11_25            -1
    y11       open11_26            -1
    y11       open11_27            -1
    y11       open11_28            -1
    y11       open11_29            -1
    y11       open11_30            -1
    y12       cost              6600
    y12       open12_1            -1
    y12       open12_2            -1
    y12       open12_3            -1
    y12       open12_4            -1
    y12       open12_5            -1
    y12       open12_6            -1
    y12       open12_7            -1
    y12       open12_8            -1
    y12       open12_9            -1
    y12       open12_10            -1
    y12       open12_11            -1
    y12       open12_13            -1
    y12       open12_14            -1
    y12       open12_15            -1
    y12       open12_16            -1
    y12       open12_17            -1
    y12       open12_18            -1
    y12       open12_19            -1
    y12       open12_20            -1
    y12       open12_21            -1
    y12       open12_22            -1
    y12       open12_23            -1
    y12       open12_24            -1
    y12       open12_25            -1
    y12       open12_26            -1
    y12       open12_27            -1
    y12       open12_28            -1
    y12       open12_29            -1
    y12       open12_30            -1
    y13       cost              6600
    y13       open13_1            -1
    y13       open13_2            -1
    y13       open13_3            -1
    y13       open13_4            -1
    y13       open13_5            -1
    y13       open13_6            -1
    y13       open13_7            -1
    y13       open13_8            -1
    y13       open13_9            -1
    y13       open13_10            -1
    y13       open13_11            -1
    y13       open13_12            -1
    y13       open13_14            -1
    y13       open13_15            -1
    y13       open13_16            -1
    y13       open13_17            -1
    y13       open13_18            -1
    y13       open13_19            -1
    y13       open13_20            -1
    y13       open13_21            -1
    y13       open13_22            -1
    y13       open13_23            -1
    y13       open13_24            -1
    y13       open13_25            -1
    y13       open13_26            -1
    y13       open13_27            -1
    y13       open13_28            -1
    y13       open13_29            -1
    y13       open13_30            -1
    y14       cost              6600
    y14       open14_1            -1
    y14       open14_2            -1
    y14       open14_3            -1
    y14       open14_4            -1
    y14       open14_5            -1
    y14       open14_6            -1
    y14       open14_7            -1
    y14       open14_8            -1
    y14       open14_9            -1
    y14       open14_10            -1
    y14       open14_11            -1
    y14       open14_12            -1
    y14       open14_13            -1
    y14       open14_15            -1
    y14       open14_16            -1
    y14       open14_17            -1
    y14       open14_18            -1
    y14       open14_19            -1
    y14       open14_20            -1
    y14       open14_21            -1
    y14       open14_22            -1
    y14       open14_23            -1
    y14       open14_24            -1
    y14       open14_25            -1
    y14       open14_26            -1
    y14       open14_27            -1
    y14       open14_28            -1
    y14       open14_29            -1
    y14       open14_30            -1
    y15       cost              6600
    y15       open15_1            -1
    y15       open15_2            -1
    y15       open15_3            -1
    y15       open15_4            -1
    y15       open15_5            -1
    y15       open15_6            -1
    y15       open15_7            -1
    y15       open15_8            -1
    y15       open15_9            -1
    y15       open15_10            -1
    y15       open15_11            -1
    y15       open15_12            -1
    y15       open15_13            -1
    y15       open15_14            -1
    y15       open15_16            -1
    y15       open15_17            -1
    y15       open15_18            -1
    y15       open15_19            -1
    y15       open15_20            -1
    y15       open15_21            -1
    y15       open15_22            -1
    y15       open15_23            -1
    y15       open15_24            -1
    y15       open15_25            -1
    y15       open15_26            -1
    y15       open15_27            -1
    y15       open15_28            -1
    y15       open15_29            -1
    y15       open15_30            -1
    y16       cost              6600
    y16       open16_1            -1
    y16       open16_2            -1
    y16       open16_3            -1
    y16       open16_4            -1
    y16       open16_5            -1
    y16       open16_6            -1
    y16       open16_7            -1
    y16       open16_8            -1
    y16       open16_9            -1
    y16       open16_10            -1
    y16       open16_11            -1
    y16       open16_12            -1
    y16       open16_13            -1
    y16       open16_14            -1
    y16       open16_15            -1
    y16       open16_17            -1
    y16       open16_18            -1
    y16       open16_19            -1
    y16       open16_20            -1
    y16       open16_21            -1
    y16       open16_22            -1
    y16       open16_23            -1
    y16       open16_24            -1
    y16       open16_25            -1
    y16       open16_26            -1
    y16       open16_27            -1
    y16       open16_28            -1
    y16       open16_29            -1
    y16       open16_30            -1
    y17       cost              6600
    y17       open17_1            -1
    y17       open17_2            -1
    y17       open17_3            -1
    y17       open17_4            -1
    y17       open17_5            -1
    y17       open17_6            -1
    y17       open17_7            -1
    y17       open17_8            -1
    y17       open17_9            -1
    y17       open17_10            -1
    y17       open17_11            -1
    y17       open17_12            -1
    y17       open17_13            -1
    y17       open17_14            -1
    y17       open17_15            -1
    y17       open17_16            -1
    y17       open17_18            -1
    y17       open17_19            -1
    y17       open17_20            -1
    y17       open17_21            -1
    y17       open17_22            -1
    y17       open17_23            -1
    y17       open17_24            -1
    y17       open17_25            -1
    y17       open17_26            -1
    y17       open17_27            -1
    y17       open17_28            -1
    y17       open17_29            -1
    y17       open17_30            -1
    y18       cost              6600
    y18       open18_1            -1
    y18       open18_2            -1
    y18       open18_3            -1
    y18       open18_4            -1
    y18       open18_5            -1
    y18       open18_6            -1
    y18       open18_7            -1
    y18       open18_8            -1
    y18       open18_9            -1
    y18       open18_10            -1
    y18       open18_11            -1
    y18       open18_12            -1
    y18       open18_13            -1
    y18       open18_14            -1
    y18       open18_15            -1
    y18       open18_16            -1
    y18       open18_17            -1
    y18       open18_19            -1
    y18       open18_20            -1
    y18       open18_21            -1
    y18       open18_22            -1
    y18       open18_23            -1
    y18       open18_24            -1
    y18       open18_25            -1
    y18       open18_26            -1
    y18       open18_27            -1
    y18       open18_28            -1
    y18       open18_29            -1
    y18       open18_30            -1
    y19       cost              6600
    y19       open19_1            -1
    y19       open19_2            -1
    y19       open19_3            -1
    y19       open19_4            -1
    y19       open19_5            -1
    y19       open19_6            -1
    y19       open19_7            -1
    y19       open19_8            -1
    y19       open19_9            -1
    y19       open19_10            -1
    y19       open19_11            -1
    y19       open19_12            -1
    y19       open19_13            -1
    y19       open19_14            -1
    y19       open19_15            -1
    y19       open19_16            -1
    y19       open19_17            -1
    y19       open19_18            -1
    y19       open19_20            -1
    y19       open19_21            -1
    y19       open19_22            -1
    y19       open19_23            -1
    y19       open19_24            -1
    y19       open19_25            -1
    y19       open19_26            -1
    y19       open19_27            -1
    y19       open19_28            -1
    y19       open19_29            -1
    y19       open19_30            -1
    y20       cost              6600
    y20       open20_1            -1
    y20       open20_2            -1
    y20       open20_3            -1
    y20       open20_4            -1
    y20       open20_5            -1
    y20       open20_6            -1
    y20       open20_7            -1
    y20       open20_8            -1
    y20       open20_9            -1
    y20       open20_10            -1
    y20       open20_11            -1
    y20       open20_12            -1
    y20       open20_13            -1
    y20       open20_14            -1
    y20       open20_15            -1
    y20       open20_16            -1
    y20       open20_17            -1
    y20       open20_18            -1
    y20       open20_19            -1
    y20       open20_21            -1
    y20       open20_22            -1
    y20       open20_23            -1
    y20       open20_24            -1
    y20       open20_25            -1
    y20       open20_26            -1
    y20       open20_27            -1
    y20       open20_28            -1
    y20       open20_29            -1
    y20       open20_30            -1
    y21       cost              6600
    y21       open21_1            -1
    y21       open21_2            -1
    y21       open21_3            -1
    y21       open21_4            -1
    y21       open21_5            -1
    y21       open21_6            -1
    y21       open21_7            -1
    y21       open21_8            -1
    y21       open21_9            -1
    y21       open21_10            -1
    y21       open21_11            -1
    y21       open21_12            -1
    y21       open21_13            -1
    y21       open21_14            -1
    y21       open21_15            -1
    y21       open21_16            -1
    y21       open21_17            -1
    y21       open21_18            -1
    y21       open21_19            -1
    y21       open21_20            -1
    y21       open21_22            -1
    y21       open21_23            -1
    y21       open21_24            -1
    y21       open21_25            -1
    y21       open21_26            -1
    y21       open21_27            -1
    y21       open21_28            -1
    y21       open21_29            -1
    y21       open21_30            -1
    y22       cost              6600
    y22       open22_1            -1
    y22       open22_2            -1
    y22       open22_3            -1
    y22       open22_4            -1
    y22       open22_5            -1
    y22       open22_6            -1
    y22       open22_7            -1
    y22       open22_8            -1
    y22       open22_9            -1
    y22       open22_10            -1
    y22       open22_11            -1
    y22       open22_12            -1
    y22       open22_13            -1
    y22       open22_14            -1
    y22       open22_15            -1
    y22       open22_16            -1
    y22       open22_17            -1
    y22       open22_18            -1
    y22       open22_19            -1
    y22       open22_20            -1
    y22       open22_21            -1
    y22       open22_23            -1
    y22       open22_24            -1
    y22       open22_25            -1
    y22       open22_26            -1
    y22       open22_27            -1
    y22       open22_28            -1
    y22       open22_29            -1
    y22       open22_30            -1
    y23       cost              6600
    y23       open23_1            -1
    y23       open23_2            -1
    y23       open23_3            -1
    y23       open23_4            -1
    y23       open23_5            -1
    y23       open23_6            -1
    y23       open23_7            -1
    y23       open23_8            -1
    y23       open23_9            -1
    y23       open23_10            -1
    y23       open23_11            -1
    y23       open23_12            -1
    y23       open23_13            -1
    y23       open23_14            -1
    y23       open23_15            -1
    y23       open23_16            -1
    y23       open23_17            -1
    y23       open23_18            -1
    y23       open23_19            -1
    y23       open23_20            -1
    y23       open23_21            -1
    y23       open23_22            -1
    y23       open23_24            -1
    y23       open23_25            -1
    y23       open23_26            -1
    y23       open23_27            -1
    y23       open23_28            -1
    y23       open23_29            -1
    y23       open23_30            -1
    MARKER    'MARKER'                 'INTEND'
    x1_2      cost                 1
    x1_2      serve2               1
    x1_2      open1_2              1
    x1_3      cost                 1
    x1_3      serve3               1
    x1_3      open1_3              1
    x1_4      cost                 1
    x1_4      serve4               1
    x1_4      open1_4              1
    x1_5      cost                 1
    x1_5      serve5               1
    x1_5      open1_5              1
    x1_6      cost                 1
    x1_6      serve6               1
    x1_6      open1_6              1
    x1_7      cost                 1
    x1_7      serve7               1
    x1_7      open1_7              1
    x1_8      cost                 1
    x1_8      serve8               1
    x1_8      open1_8              1
    x1_9      cost                 1
    x1_9      serve9               1
    x1_9      open1_9              1
    x1_10     cost                 1
    x1_10     serve10              1
    x1_10     open1_10             1
    x1_11     cost                 1
    x1_11     serve11              1
    x1_11     open1_11             1
    x1_12     cost                 1
    x1_12     serve12              1
    x1_12     open1_12             1
    x1_13     cost                 1
    x1_13     serve13              1
    x1_13     open1_13             1
    x1_14     cost                 1
    x1_14     serve14              1
    x1_14     open1_14             1
    x1_15     cost                 1
    x1_15     serve15              1
    x1_15     open1_15             1
    x1_16     cost                 1
    x1_16     serve16              1
    x1_16     open1_16             1
    x1_17     cost                 1
    x1_17     serve17              1
    x1_17     open1_17             1
    x1_18     cost                 1
    x1_18     serve18              1
    x1_18     open1_18             1
    x1_19     cost                 1
    x1_19     serve19              1
    x1_19     open1_19             1
    x1_20     cost                 1
    x1_20     serve20              1
    x1_20     open1_20             1
    x1_21     cost                 1
    x1_21     serve21              1
    x1_21     open1_21             1
    x1_22     cost                 1
    x1_22     serve22              1
    x1_22     open1_22             1
    x1_23     cost                 1
    x1_23     serve23              1
    x1_23     open1_23             1
    x1_25     cost                 1
    x1_25     serve25              1
    x1_25     open1_25             1
    x1_26     cost                 1
    x1_26     serve26              1
    x1_26     open1_26             1
    x1_27     cost                 1
    x1_27     serve27              1
    x1_27     open1_27             1
    x1_28     cost                 1
    x1_28     serve28              1
    x1_28     open1_28             1
    x1_29     cost                 1
    x1_29     serve29              1
    x1_29     open1_29             1
    x1_30     cost                 1
    x1_30     serve30              1
    x1_30     open1_30             1
    x2_1      cost                 1
    x2_1      serve1               1
    x2_1      open2_1              1
    x2_3      cost                 1
    x2_3      serve3               1
    x2_3      open2_3              1
    x2_4      cost                 1
    x2_4      serve4               1
    x2_4      open2_4              1
    x2_5      cost                 1
    x2_5      serve5               1
    x2_5      open2_5              1
    x2_6      cost                 1
    x2_6      serve6               1
    x2_6      open2_6              1
    x2_7      cost                 1
    x2_7      serve7               1
    x2_7      open2_7              1
    x2_8      cost                 1
    x2_8      serve8               1
    x2_8      open2_8              1
    x2_9      cost                 1
    x2_9      serve9               1
    x2_9      open2_9              1
    x2_10     cost                 1
    x2_10     serve10              1
    x2_10     open2_10             1
    x2_11     cost                 1
    x2_11     serve11              1
    x2_11     open2_11             1
    x2_12     cost                 1
    x2_12     serve12              1
    x2_12     open2_12             1
    x2_13     cost                 1
    x2_13     serve13              1
    x2_13     open2_13             1
    x2_14     cost                 1
    x2_14     serve14              1
    x2_14     open2_14             1
    x2_15     cost                 1
    x2_15     serve15              1
    x2_15     open2_15             1
    x2_16     cost                 1
    x2_16     serve16              1
    x2_16     open2_16             1
    x2_17     cost                 1
    x2_17     serve17              1
    x2_17     open2_17             1
    x2_18     cost                 1
    x2_18     serve18              1
    x2_18     open2_18             1
    x2_19     cost                 1
    x2_19     serve19              1
    x2_19     open2_19             1
    x2_20     cost                 1
    x2_20     serve20              1
    x2_20     open2_20             1
    x2_21     cost                 1
    x2_21     serve21              1
    x2_21     open2_21             1
    x2_22     cost                 1
    x2_22     serve22              1
    x2_22     open2_22             1
    x2_23     cost                 1
    x2_23     serve23              1
    x2_23     open2_23             1
    x2_24     cost                 1
    x2_24     serve24              1
    x2_24     open2_24             1
    x2_26     cost                 1
    x2_26     serve26              1
    x2_26     open2_26             1
    x2_27     cost                 1
    x2_27     serve27              1
    x2_27     open2_27             1
    x2_28     cost                 1
    x2_28     serve28              1
    x2_28     open2_28             1
    x2_29     cost                 1
    x2_29     serve29              1
    x2_29     open2_29             1
    x2_30     cost                 1
    x2_30     serve30              1
    x2_30     open2_30             1
    x3_1      cost                 1
    x3_1      serve1               1
    x3_1      open3_1              1
    x3_2      cost                 1
    x3_2      serve2               1
    x3_2      open3_2              1
    x3_4      cost                 1
    x3_4      serve4               1
    x3_4      open3_4              1
    x3_5      cost                 1
    x3_5      serve5               1
    x3_5      open3_5              1
    x3_6      cost                 1
    x3_6      serve6               1
    x3_6      open3_6              1
    x3_7      cost                 1
    x3_7      serve7               1
    x3_7      open3_7              1
    x3_8      cost                 1
    x3_8      serve8               1
    x3_8      open3_8              1
    x3_9      cost                 1
    x3_9      serve9               1
    x3_9      open3_9              1
    x3_10     cost                 1
    x3_10     serve10              1
    x3_10     open3_10             1
    x3_11     cost                 1
    x3_11     serve11              1
    x3_11     open3_11             1
    x3_12     cost                 1
    x3_12     serve12              1
    x3_12     open3_12             1
    x3_13     cost                 1
    x3_13     serve13              1
    x3_13     open3_13             1
    x3_14     cost                 1
    x3_14     serve14              1
    x3_14     open3_14             1
    x3_15     cost                 1
    x3_15     serve15              1
    x3_15     open3_15             1
    x3_16     cost                 1
    x3_16     serve16              1
    x3_16     open3_16             1
    x3_17     cost                 1
    x3_17     serve17              1
    x3_17     open3_17             1
    x3_18     cost                 1
    x3_18     serve18              1
    x3_18     open3_18             1
    x3_19     cost                 1
    x3_19     serve19              1
    x3_19     open3_19             1
    x3_20     cost                 1
    x3_20     serve20              1
    x3_20     open3_20             1
    x3_21     cost                 1
    x3_21     serve21              1
    x3_21     open3_21             1
    x3_22     cost                 1
    x3_22     serve22              1
    x3_22     open3_22             1
    x3_23     cost                 1
    x3_23     serve23              1
    x3_23     open3_23             1
    x3_24     cost                 1
    x3_24     serve24              1
    x3_24     open3_24             1
    x3_25     cost                 1
    x3_25     serve25              1
    x3_25     open3_25             1
    x3_27     cost                 1
    x3_27     serve27              1
    x3_27     open3_27             1
    x3_28     cost                 1
    x3_28     serve28              1
    x3_28     open3_28             1
    x3_29     cost                 1
    x3_29     serve29              1
    x3_29     open3_29             1
    x3_30     cost                 1
    x3_30     serve30              1
    x3_30     open3_30             1
    x4_1      cost                 1
    x4_1      serve1               1
    x4_1      open4_1              1
    x4_2      cost                 1
    x4_2      serve2               1
    x4_2      open4_2              1
    x4_3      cost                 1
    x4_3      serve3               1
    x4_3      open4_3              1
    x4_5      cost                 1
    x4_5      serve5               1
    x4_5      open4_5              1
    x4_6      cost                 1
    x4_6      serve6               1
    x4_6      open4_6              1
    x4_7      cost                 1
    x4_7      serve7               1
    x4_7      open4_7              1
    x4_8      cost                 1
    x4_8      serve8               1
    x4_8      open4_8              1
    x4_9      cost                 1
    x4_9      serve9               1
    x4_9      open4_9              1
    x4_10     cost                 1
    x4_10     serve10              1
    x4_10     open4_10             1
    x4_11     cost                 1
    x4_11     serve11              1
    x4_11     open4_11             1
    x4_12     cost                 1
    x4_12     serve12              1
    x4_12     open4_12             1
    x4_13     cost                 1
    x4_13     serve13              1
    x4_13     open4_13             1
    x4_14     cost                 1
    x4_14     serve14              1
    x4_14     open4_14             1
    x4_15     cost                 1
    x4_15     serve15              1
    x4_15     open4_15             1
    x4_16     cost                 1
    x4_16     serve16              1
    x4_16     open4_16             1
    x4_17     cost                 1
    x4_17     serve17              1
    x4_17     open4_17             1
    x4_18     cost                 1
    x4_18     serve18              1
    x4_18     open4_18             1
    x4_19     cost                 1
    x4_19     serve19              1
    x4_19     open4_19             1
    x4_20     cost                 1
    x4_20     serve20              1
    x4_20     open4_20             1
    x4_21     cost                 1
    x4_21     serve21              1
    x4_21     open4_21             1
    x4_22     cost                 1
    x4_22     serve22              1
    x4_22     open4_22             1
    x4_23     cost                 1
    x4_23     serve23              1
    x4_23     open4_23             1
    x4_24     cost                 1
    x4_24     serve24              1
    x4_24     open4_24             1
    x4_25     cost                 1
    x4_25     serve25              1
    x4_25     open4_25             1
    x4_26     cost                 1
    x4_26     serve26              1
    x4_26     open4_26             1
    x4_28     cost                 1
    x4_28     serve28              1
    x4_28     open4_28             1
    x4_29     cost                 1
    x4_29     serve29              1
    x4_29     open4_29             1
    x4_30     cost                 1
    x4_30     serve30              1
    x4_30     open4_30             1
    x5_1      cost                 1
    x5_1      serve1               1
    x5_1      open5_1              1
    x5_2      cost                 1
    x5_2      serve2               1
    x5_2      open5_2              1
    x5_3      cost                 1
    x5_3      serve3               1
    x5_3      open5_3              1
    x5_4      cost                 1
    x5_4      serve4               1
    x5_4      open5_4              1
    x5_6      cost                 1
    x5_6      serve6               1
    x5_6      open5_6              1
    x5_7      cost                 1
    x5_7      serve7               1
    x5_7      open5_7              1
    x5_8      cost                 1
    x5_8      serve8               1
    x5_8      open5_8              1
    x5_9      cost                 1
    x5_9      serve9               1
    x5_9      open5_9              1
    x5_10     cost                 1
    x5_10     serve10              1
    x5_10     open5_10             1
    x5_11     cost                 1
    x5_11     serve11              1
    x5_11     open5_11             1
    x5_12     cost                 1
    x5_12     serve12              1
    x5_12     open5_12             1
    x5_13     cost                 1
    x5_13     serve13              1
    x5_13     open5_13             1
    x5_14     cost                 1
    x5_14     serve14              1
    x5_14     open5_14             1
    x5_15     cost                 1
    x5_15     serve15              1
    x5_15     open5_15             1
    x5_16     cost                 1
    x5_16     serve16              1
    x5_16     open5_16             1
    x5_17     cost                 1
    x5_17     serve17              1
    x5_17     open5_17             1
    x5_18     cost                 1
    x5_18     serve18              1
    x5_18     open5_18             1
    x5_19     cost                 1
    x5_19     serve19              1
    x5_19     open5_19             1
    x5_20     cost                 1
    x5_20     serve20              1
    x5_20     open5_20             1
    x5_21     cost                 1
    x5_21     serve21              1
    x5_21     open5_21             1
    x5_22     cost                 1
    x5_22     serve22              1
    x5_22     open5_22             1
    x5_23     cost                 1
    x5_23     serve23              1
    x5_23     open5_23             1
    x5_24     cost                 1
    x5_24     serve24              1
    x5_24     open5_24             1
    x5_25     cost                 1
    x5_25     serve25              1
    x5_25     open5_25             1
    x5_26     cost                 1
    x5_26     serve26              1
    x5_26     open5_26             1
    x5_27     cost                 1
    x5_27     serve27              1
    x5_27     open5_27             1
    x5_29     cost                 1
    x5_29     serve29              1
    x5_29     open5_29             1
    x5_30     cost                 1
    x5_30     serve30              1
    x5_30     open5_30             1
    x6_1      cost                 1
    x6_1      serve1               1
    x6_1      open6_1              1
    x6_2      cost                 1
    x6_2      serve2               1
    x6_2      open6_2              1
    x6_3      cost                 1
    x6_3      serve3               1
    x6_3      open6_3              1
    x6_4      cost                 1
    x6_4      serve4               1
    x6_4      open6_4              1
    x6_5      cost                 1
    x6_5      serve5               1
    x6_5      open6_5              1
    x6_7      cost                 1
    x6_7      serve7               1
    x6_7      open6_7              1
    x6_8      cost                 1
    x6_8      serve8               1
    x6_8      open6_8              1
    x6_9      cost                 1
    x6_9      serve9               1
    x6_9      open6_9              1
    x6_10     cost                 1
    x6_10     serve10              1
    x6_10     open6_10             1
    x6_11     cost                 1
    x6_11     serve11              1
    x6_11     open6_11             1
    x6_12     cost                 1
    x6_12     serve12              1
    x6_12     open6_12             1
    x6_13     cost                 1
    x6_13     serve13              1
    x6_13     open6_13             1
    x6_14     cost                 1
    x6_14     serve14              1
    x6_14     open6_14             1
    x6_15     cost                 1
    x6_15     serve15              1
    x6_15     open6_15             1
    x6_16     cost                 1
    x6_16     serve16              1
    x6_16     open6_16             1
    x6_17     cost                 1
    x6_17     serve17              1
    x6_17     open6_17             1
    x6_18     cost                 1
    x6_18     serve18              1
    x6_18     open6_18             1
    x6_19     cost                 1
    x6_19     serve19              1
    x6_19     open6_19             1
    x6_20     cost                 1
    x6_20     serve20              1
    x6_20     open6_20             1
    x6_21     cost                 1
    x6_21     serve21              1
    x6_21     open6_21             1
    x6_22     cost                 1
    x6_22     serve22              1
    x6_22     open6_22             1
    x6_23     cost                 1
    x6_23     serve23              1
    x6_23     open6_23             1
    x6_24     cost                 1
    x6_24     serve24              1
    x6_24     open6_24             1
    x6_25     cost                 1
    x6_25     serve25              1
    x6_25     open6_25             1
    x6_26     cost                 1
    x6_26     serve26              1
    x6_26     open6_26             1
    x6_27     cost                 1
    x6_27     serve27              1
    x6_27     open6_27             1
    x6_28     cost                 1
    x6_28     serve28              1
    x6_28     open6_28             1
    x6_30     cost                 1
    x6_30     serve30              1
    x6_30     open6_30             1
    x7_1      cost                 1
    x7_1      serve1               1
    x7_1      open7_1              1
    x7_2      cost                 1
    x7_2      serve2               1
    x7_2      open7_2              1
    x7_3      cost                 1
    x7_3      serve3               1
    x7_3      open7_3              1
    x7_4      cost                 1
    x7_4      serve4               1
    x7_4      open7_4              1
    x7_5      cost                 1
    x7_5      serve5               1
    x7_5      open7_5              1
    x7_6      cost                 1
    x7_6      serve6               1
    x7_6      open7_6              1
    x7_8      cost                 1
    x7_8      serve8               1
    x7_8      open7_8              1
    x7_9      cost                 1
    x7_9      serve9               1
    x7_9      open7_9              1
    x7_10     cost                 1
    x7_10     serve10              1
    x7_10     open7_10             1
    x7_11     cost                 1
    x7_11     serve11              1
    x7_11     open7_11             1
    x7_12     cost                 1
    x7_12     serve12              1
    x7_12     open7_12             1
    x7_13     cost                 1
    x7_13     serve13              1
    x7_13     open7_13             1
    x7_14     cost                 1
    x7_14     serve14              1
    x7_14     open7_14             1
    x7_15     cost                 1
    x7_15     serve15              1
    x7_15     open7_15             1
    x7_16     cost                 1
    x7_16     serve16              1
    x7_16     open7_16             1
    x7_17     cost                 1
    x7_17     serve17              1
    x7_17     open7_17             1
    x7_18     cost                 1
    x7_18     serve18              1
    x7_18     open7_18             1
    x7_19     cost                 1
    x7_19     serve19              1
    x7_19     open7_19             1
    x7_20     cost                 1
    x7_20     serve20              1
    x7_20     open7_20             1
    x7_21     cost                 1
    x7_21     serve21              1
    x7_21     open7_21             1
    x7_22     cost                 1
    x7_22     serve22              1
    x7_22     open7_22             1
    x7_23     cost                 1
    x7_23     serve23              1
    x7_23     open7_23             1
    x7_24     cost                 1
    x7_24     serve24              1
    x7_24     open7_24             1
    x7_25     cost                 1
    x7_25     serve25              1
    x7_25     open7_25             1
    x7_26     cost                 1
    x7_26     serve26              1
    x7_26     open7_26             1
    x7_27     cost                 1
    x7_27     serve27              1
    x7_27     open7_27             1
    x7_28     cost                 1
    x7_28     serve28              1
    x7_28     open7_28             1
    x7_29     cost                 1
    x7_29     serve29              1
    x7_29     open7_29             1
    x8_1      cost                 1
    x8_1      serve1               1
    x8_1      open8_1              1
    x8_2      cost                 1
    x8_2      serve2               1
    x8_2      open8_2              1
    x8_3      cost                 1
    x8_3      serve3               1
    x8_3      open8_3              1
    x8_4      cost                 1
    x8_4      serve4               1
    x8_4      open8_4              1
    x8_5      cost                 1
    x8_5      serve5               1
    x8_5      open8_5              1
    x8_6      cost                 1
    x8_6      serve6               1
    x8_6      open8_6              1
    x8_7      cost                 1
    x8_7      serve7               1
    x8_7      open8_7              1
    x8_9      cost                 1
    x8_9      serve9               1
    x8_9      open8_9              1
    x8_10     cost                 1
    x8_10     serve10              1
    x8_10     open8_10             1
    x8_11     cost                 1
    x8_11     serve11              1
    x8_11     open8_11             1
    x8_12     cost                 1
    x8_12     serve12              1
    x8_12     open8_12             1
    x8_13     cost                 1
    x8_13     serve13              1
    x8_13     open8_13             1
    x8_14     cost                 1
    x8_14     serve14              1
    x8_14     open8_14             1
    x8_15     cost                 1
    x8_15     serve15              1
    x8_15     open8_15             1
    x8_16     cost                 1
    x8_16     serve16              1
    x8_16     open8_16             1
    x8_17     cost                 1
    x8_17     serve17              1
    x8_17     open8_17             1
    x8_18     cost                 1
    x8_18     serve18              1
    x8_18     open8_18             1
    x8_19     cost                 1
    x8_19     serve19              1
    x8_19     open8_19             1
    x8_20     cost                 1
    x8_20     serve20              1
    x8_20     open8_20             1
    x8_21     cost                 1
    x8_21     serve21              1
    x8_21     open8_21             1
    x8_22     cost                 1
    x8_22     serve22              1
    x8_22     open8_22             1
    x8_23     cost                 1
    x8_23     serve23              1
    x8_23     open8_23             1
    x8_24     cost                 1
    x8_24     serve24              1
    x8_24     open8_24             1
    x8_25     cost                 1
    x8_25     serve25              1
    x8_25     open8_25             1
    x8_26     cost                 1
    x8_26     serve26              1
    x8_26     open8_26             1
    x8_27     cost                 1
    x8_27     serve27              1
    x8_27     open8_27             1
    x8_28     cost                 1
    x8_28     serve28              1
    x8_28     open8_28             1
    x8_29     cost                 1
    x8_29     serve29              1
    x8_29     open8_29             1
    x8_30     cost                 1
    x8_30     serve30              1
    x8_30     open8_30             1
    x9_1      cost                 1
    x9_1      serve1               1
    x9_1      open9_1              1
    x9_2      cost                 1
    x9_2      serve2               1
    x9_2      open9_2              1
    x9_3      cost                 1
    x9_3      serve3               1
    x9_3      open9_3              1
    x9_4      cost                 1
    x9_4      serve4               1
    x9_4      open9_4              1
    x9_5      cost                 1
    x9_5      serve5               1
    x9_5      open9_5              1
    x9_6      cost                 1
    x9_6      serve6               1
    x9_6      open9_6              1
    x9_7      cost                 1
    x9_7      serve7               1
    x9_7      open9_7              1
    x9_8      cost                 1
    x9_8      serve8               1
    x9_8      open9_8              1
    x9_10     cost                 1
    x9_10     serve10              1
    x9_10     open9_10             1
    x9_11     cost                 1
    x9_11     serve11              1
    x9_11     open9_11             1
    x9_12     cost                 1
    x9_12     serve12              1
    x9_12     open9_12             1
    x9_13     cost                 1
    x9_13     serve13              1
    x9_13     open9_13             1
    x9_14     cost                 1
    x9_14     serve14              1
    x9_14     open9_14             1
    x9_15     cost                 1
    x9_15     serve15              1
    x9_15     open9_15             1
    x9_16     cost                 1
    x9_16     serve16              1
    x9_16     open9_16             1
    x9_17     cost                 1
    x9_17     serve17              1
    x9_17     open9_17             1
    x9_18     cost                 1
    x9_18     serve18              1
    x9_18     open9_18             1
    x9_19     cost                 1
    x9_19     serve19              1
    x9_19     open9_19             1
    x9_20     cost                 1
    x9_20     serve20              1
    x9_20     open9_20             1
    x9_21     cost                 1
    x9_21     serve21              1
    x9_21     open9_21             1
    x9_22     cost                 1
    x9_22     serve22              1
    x9_22     open9_22             1
    x9_23     cost                 1
    x9_23     serve23              1
    x9_23     open9_23             1
    x9_24     cost                 1
    x9_24     serve24              1
    x9_24     open9_24             1
    x9_25     cost                 1
    x9_25     serve25              1
    x9_25     open9_25             1
    x9_26     cost                 1
    x9_26     serve26              1
    x9_26     open9_26             1
    x9_27     cost                 1
    x9_27     serve27              1
    x9_27     open9_27             1
    x9_28     cost                 1
    x9_28     serve28              1
    x9_28     open9_28             1
    x9_29     cost                 1
    x9_29     serve29              1
    x9_29     open9_29             1
    x9_30     cost                 1
    x9_30     serve30              1
    x9_30     open9_30             1
    x10_1     cost                 1
    x10_1     serve1               1
    x10_1     open10_1             1
    x10_2     cost                 1
    x10_2     serve2               1
    x10_2     open10_2             1
    x10_3     cost                 1
    x10_3     serve3               1
    x10_3     open10_3             1
    x10_4     cost                 1
    x10_4     serve4               1
    x10_4     open10_4             1
    x10_5     cost                 1
    x10_5     serve5               1
    x10_5     open10_5             1
    x10_6     cost                 1
    x10_6     serve6               1
    x10_6     open10_6             1
    x10_7     cost                 1
    x10_7     serve7               1
    x10_7     open10_7             1
    x10_8     cost                 1
    x10_8     serve8               1
    x10_8     open10_8             1
    x10_9     cost                 1
    x10_9     serve9               1
    x10_9     open10_9             1
    x10_11    cost                 1
    x10_11    serve11              1
    x10_11    open10_11             1
    x10_12    cost                 1
    x10_12    serve12              1
    x10_12    open10_12             1
    x10_13    cost                 1
    x10_13    serve13              1
    x10_13    open10_13             1
    x10_14    cost                 1
    x10_14    serve14              1
    x10_14    open10_14             1
    x10_15    cost                 1
    x10_15    serve15              1
    x10_15    open10_15             1
    x10_16    cost                 1
    x10_16    serve16              1
    x10_16    open10_16             1
    x10_17    cost                 1
    x10_17    serve17              1
    x10_17    open10_17             1
    x10_18    cost                 1
    x10_18    serve18              1
    x10_18    open10_18             1
    x10_19    cost                 1
    x10_19    serve19              1
    x10_19    open10_19             1
    x10_20    cost                 1
    x10_20    serve20              1
    x10_20    open10_20             1
    x10_21    cost                 1
    x10_21    serve21              1
    x10_21    open10_21             1
    x10_22    cost                 1
    x10_22    serve22              1
    x10_22    open10_22             1
    x10_23    cost                 1
    x10_23    serve23              1
    x10_23    open10_23             1
    x10_24    cost                 1
    x10_24    serve24              1
    x10_24    open10_24             1
    x10_25    cost                 1
    x10_25    serve25              1
    x10_25    open10_25             1
    x10_26    cost                 1
    x10_26    serve26              1
    x10_26    open10_26             1
    x10_27    cost                 1
    x10_27    serve27              1
    x10_27    open10_27             1
    x10_28    cost                 1
    x10_28    serve28              1
    x10_28    open10_28             1
    x10_29    cost                 1
    x10_29    serve29              1
    x10_29    open10_29             1
    x10_30    cost                 1
    x10_30    serve30              1
    x10_30    open10_30             1
    x11_1     cost                 1
    x11_1     serve1               1
    x11_1     open11_1             1
    x11_2     cost                 1
    x11_2     serve2               1
    x11_2     open11_2             1
    x11_3     cost                 1
    x11_3     serve3               1
    x11_3     open11_3             1
    x11_4     cost                 1
    x11_4     serve4               1
    x11_4     open11_4             1
    x11_5     cost                 1
    x11_5     serve5               1
    x11_5     open11_5             1
    x11_6     cost                 1
    x11_6     serve6               1
    x11_6     open11_6             1
    x11_7     cost                 1
    x11_7     serve7               1
    x11_7     open11_7             1
    x11_8     cost                 1
    x11_8     serve8               1
    x11_8     open11_8             1
    x11_9     cost                 1
    x11_9     serve9               1
    x11_9     open11_9             1
    x11_10    cost                 1
    x11_10    serve10              1
    x11_10    open11_10             1
    x11_12    cost                 1
    x11_12    serve12              1
    x11_12    open11_12             1
    x11_13    cost                 1
    x11_13    serve13              1
    x11_13    open11_13             1
    x11_14    cost                 1
    x11_14    serve14              1
    x11_14    open11_14             1
    x11_15    cost                 1
    x11_15    serve15              1
    x11_15    open11_15             1
    x11_16    cost                 1
    x11_16    serve16              1
    x11_16    open11_16             1
    x11_17    cost                 1
    x11_17    serve17              1
    x11_17    open11_17             1
    x11_18    cost                 1
    x11_18    serve18              1
    x11_18    open11_18             1
    x11_19    cost                 1
    x11_19    serve19              1
    x11_19    open11_19             1
    x11_20    cost                 1
    x11_20    serve20              1
    x11_20    open11_20             1
    x11_21    cost                 1
    x11_21    serve21              1
    x11_21    open11_21             1
    x11_22    cost                 1
    x11_22    serve22              1
    x11_22    open11_22             1
    x11_23    cost                 1
    x11_23    serve23              1
    x11_23    open11_23             1
    x11_24    cost                 1
    x11_24    serve24              1
    x11_24    open11_24             1
    x11_25    cost                 1
    x11_25    serve25              1
    x11_25    open11_25             1
    x11_26    cost                 1
    x11_26    serve26              1
    x11_26    open11_26             1
    x11_27    cost                 1
    x11_27    serve27              1
    x11_27    open11_27             1
    x11_28    cost                 1
    x11_28    serve28              1
    x11_28    open11_28             1
    x11_29    cost                 1
    x11_29    serve29              1
    x11_29    open11_29             1
    x11_30    cost                 1
    x11_30    serve30              1
    x11_30    open11_30             1
    x12_1     cost                 1
    x12_1     serve1               1
    x12_1     open12_1             1
    x12_2     cost                 1
    x12_2     serve2               1
    x12_2     open12_2             1
    x12_3     cost                 1
    x12_3     serve3               1
    x12_3     open12_3             1
    x12_4     cost                 1
    x12_4     serve4               1
    x12_4     open12_4             1
    x12_5     cost                 1
    x12_5     serve5               1
    x12_5     open12_5             1
    x12_6     cost                 1
    x12_6     serve6               1
    x12_6     open12_6             1
    x12_7     cost                 1
    x12_7     serve7               1
    x12_7     open12_7             1
    x12_8     cost                 1
    x12_8     serve8               1
    x12_8     open12_8             1
    x12_9     cost                 1
    x12_9     serve9               1
    x12_9     open12_9             1
    x12_10    cost                 1
    x12_10    serve10              1
    x12_10    open12_10             1
    x12_11    cost                 1
    x12_11    serve11              1
    x12_11    open12_11             1
    x12_13    cost                 1
    x12_13    serve13              1
    x12_13    open12_13             1
    x12_14    cost                 1
    x12_14    serve14              1
    x12_14    open12_14             1
    x12_15    cost                 1
    x12_15    serve15              1
    x12_15    open12_15             1
    x12_16    cost                 1
    x12_16    serve16              1
    x12_16    open12_16             1
    x12_17    cost                 1
    x12_17    serve17              1
    x12_17    open12_17             1
    x12_18    cost                 1
    x12_18    serve18              1
    x12_18    open12_18             1
    x12_19    cost                 1
    x12_19    serve19              1
    x12_19    open12_19             1
    x12_20    cost                 1
    x12_20    serve20              1
    x12_20    open12_20             1
    x12_21    cost                 1
    x12_21    serve21              1
    x12_21    open12_21             1
    x12_22    cost                 1
    x12_22    serve22              1
    x12_22    open12_22             1
    x12_23    cost                 1
    x12_23    serve23              1
    x12_23    open12_23             1
    x12_24    cost                 1
    x12_24    serve24              1
    x12_24    open12_24             1
    x12_25    cost                 1
    x12_25    serve25              1
    x12_25    open12_25             1
    x12_26    cost                 1
    x12_26    serve26              1
    x12_26    open12_26             1
    x12_27    cost                 1
    x12_27    serve27              1
    x12_27    open12_27             1
    x12_28    cost                 1
    x12_28    serve28              1
    x12_28    open12_28             1
    x12_29    cost                 1
    x12_29    serve29              1
    x12_29    open12_29             1
    x12_30    cost                 1
    x12_30    serve30              1
    x12_30    open12_30             1
    x13_1     cost                 1
    x13_1     serve1               1
    x13_1     open13_1             1
    x13_2     cost                 1
    x13_2     serve2               1
    x13_2     open13_2             1
    x13_3     cost                 1
    x13_3     serve3               1
    x13_3     open13_3             1
    x13_4     cost                 1
    x13_4     serve4               1
    x13_4     open13_4             1
    x13_5     cost                 1
    x13_5     serve5               1
    x13_5     open13_5             1
    x13_6     cost                 1
    x13_6     serve6               1
    x13_6     open13_6             1
    x13_7     cost                 1
    x13_7     serve7               1
    x13_7     open13_7             1
    x13_8     cost                 1
    x13_8     serve8               1
    x13_8     open13_8             1
    x13_9     cost                 1
    x13_9     serve9               1
    x13_9     open13_9             1
    x13_10    cost                 1
    x13_10    serve10              1
    x13_10    open13_10             1
    x13_11    cost                 1
    x13_11    serve11              1
    x13_11    open13_11             1
    x13_12    cost                 1
    x13_12    serve12              1
    x13_12    open13_12             1
    x13_14    cost                 1
    x13_14    serve14              1
    x13_14    open13_14             1
    x13_15    cost                 1
    x13_15    serve15              1
    x13_15    open13_15             1
    x13_16    cost                 1
    x13_16    serve16              1
    x13_16    open13_16             1
    x13_17    cost                 1
    x13_17    serve17              1
    x13_17    open13_17             1
    x13_18    cost                 1
    x13_18    serve18              1
    x13_18    open13_18             1
    x13_19    cost                 1
    x13_19    serve19              1
    x13_19    open13_19             1
    x13_20    cost                 1
    x13_20    serve20              1
    x13_20    open13_20             1
    x13_21    cost                 1
    x13_21    serve21              1
    x13_21    open13_21             1
    x13_22    cost                 1
    x13_22    serve22              1
    x13_22    open13_22             1
    x13_23    cost                 1
    x13_23    serve23              1
    x13_23    open13_23             1
    x13_24    cost                 1
    x13_24    serve24              1
    x13_24    open13_24             1
    x13_25    cost                 1
    x13_25    serve25              1
    x13_25    open13_25             1
    x13_26    cost                 1
    x13_26    serve26              1
    x13_26    open13_26             1
    x13_27    cost                 1
    x13_27    serve27              1
    x13_27    open13_27             1
    x13_28    cost                 1
    x13_28    serve28              1
    x13_28    open13_28             1
    x13_29    cost                 1
    x13_29    serve29              1
    x13_29    open13_29             1
    x13_30    cost                 1
    x13_30    serve30              1
    x13_30    open13_30             1
    x14_1     cost                 1
    x14_1     serve1               1
    x14_1     open14_1             1
    x14_2     cost                 1
    x14_2     serve2               1
    x14_2     open14_2             1
    x14_3     cost                 1
    x14_3     serve3               1
    x14_3     open14_3             1
    x14_4     cost                 1
    x14_4     serve4               1
    x14_4     open14_4             1
    x14_5     cost                 1
    x14_5     serve5               1
    x14_5     open14_5             1
    x14_6     cost                 1
    x14_6     serve6               1
    x14_6     open14_6             1
    x14_7     cost                 1
    x14_7     serve7               1
    x14_7     open14_7             1
    x14_8     cost                 1
    x14_8     serve8               1
    x14_8     open14_8             1
    x14_9     cost                 1
    x14_9     serve9               1
    x14_9     open14_9             1
    x14_10    cost                 1
    x14_10    serve10              1
    x14_10    open14_10             1
    x14_11    cost                 1
    x14_11    serve11              1
    x14_11    open14_11             1
    x14_12    cost                 1
    x14_12    serve12              1
    x14_12    open14_12             1
    x14_13    cost                 1
    x14_13    serve13              1
    x14_13    open14_13             1
    x14_15    cost                 1
    x14_15    serve15              1
    x14_15    open14_15             1
    x14_16    cost                 1
    x14_16    serve16              1
    x14_16    open14_16             1
    x14_17    cost                 1
    x14_17    serve17              1
    x14_17    open14_17             1
    x14_18    cost                 1
    x14_18    serve18              1
    x14_18    open14_18             1
    x14_19    cost                 1
    x14_19    serve19              1
    x14_19    open14_19             1
    x14_20    cost                 1
    x14_20    serve20              1
    x14_20    open14_20             1
    x14_21    cost                 1
    x14_21    serve21              1
    x14_21    open14_21             1
    x14_22    cost                 1
    x14_22    serve22              1
    x14_22    open14_22             1
    x14_23    cost                 1
    x14_23    serve23              1
    x14_23    open14_23             1
    x14_24    cost                 1
    x14_24    serve24              1
    x14_24    open14_24             1
    x14_25    cost                 1
    x14_25    serve25              1
    x14_25    open14_25             1
    x14_26    cost                 1
    x14_26    serve26              1
    x14_26    open14_26             1
    x14_27    cost                 1
    x14_27    serve27              1
    x14_27    open14_27             1
    x14_28    cost                 1
    x14_28    serve28              1
    x14_28    open14_28             1
    x14_29    cost                 1
    x14_29    serve29              1
    x14_29    open14_29             1
    x14_30    cost                 1
    x14_30    serve30              1
    x14_30    open14_30             1
    x15_1     cost                 1
    x15_1     serve1               1
    x15_1     open15_1             1
    x15_2     cost                 1
    x15_2     serve2               1
    x15_2     open15_2             1
    x15_3     cost                 1
    x15_3     serve3               1
    x15_3     open15_3             1
    x15_4     cost                 1
    x15_4     serve4               1
    x15_4     open15_4             1
    x15_5     cost                 1
    x15_5     serve5               1
    x15_5     open15_5             1
    x15_6     cost                 1
    x15_6     serve6               1
    x15_6     open15_6             1
    x15_7     cost                 1
    x15_7     serve7               1
    x15_7     open15_7             1
    x15_8     cost                 1
    x15_8     serve8               1
    x15_8     open15_8             1
    x15_9     cost                 1
    x15_9     serve9               1
    x15_9     open15_9             1
    x15_10    cost                 1
    x15_10    serve10              1
    x15_10    open15_10             1
    x15_11    cost                 1
    x15_11    serve11              1
    x15_11    open15_11             1
    x15_12    cost                 1
    x15_12    serve12              1
    x15_12    open15_12             1
    x15_13    cost                 1
    x15_13    serve13              1
    x15_13    open15_13             1
    x15_14    cost                 1
    x15_14    serve14              1
    x15_14    open15_14             1
    x15_16    cost                 1
    x15_16    serve16              1
    x15_16    open15_16             1
    x15_17    cost                 1
    x15_17    serve17              1
    x15_17    open15_17             1
    x15_18    cost                 1
    x15_18    serve18              1
    x15_18    open15_18             1
    x15_19    cost                 1
    x15_19    serve19              1
    x15_19    open15_19             1
    x15_20    cost                 1
    x15_20    serve20              1
    x15_20    open15_20             1
    x15_21    cost                 1
    x15_21    serve21              1
    x15_21    open15_21             1
    x15_22    cost                 1
    x15_22    serve22              1
    x15_22    open15_22             1
    x15_23    cost                 1
    x15_23    serve23              1
    x15_23    open15_23             1
    x15_24    cost                 1
    x15_24    serve24              1
    x15_24    open15_24             1
    x15_25    cost                 1
    x15_25    serve25              1
    x15_25    open15_25             1
    x15_26    cost                 1
    x15_26    serve26              1
    x15_26    open15_26             1
    x15_27    cost                 1
    x15_27    serve27              1
    x15_27    open15_27             1
    x15_28    cost                 1
    x15_28    serve28              1
    x15_28    open15_28             1
    x15_29    cost                 1
    x15_29    serve29              1
    x15_29    open15_29             1
    x15_30    cost                 1
    x15_30    serve30              1
    x15_30    open15_30             1
    x16_1     cost                 1
    x16_1     serve1               1
    x16_1     open16_1             1
    x16_2     cost                 1
    x16_2     serve2               1
    x16_2     open16_2             1
    x16_3     cost                 1
    x16_3     serve3               1
    x16_3     open16_3             1
    x16_4     cost                 1
    x16_4     serve4               1
    x16_4     open16_4             1
    x16_5     cost                 1
    x16_5     serve5               1
    x16_5     open16_5             1
    x16_6     cost                 1
    x16_6     serve6               1
    x16_6     open16_6             1
    x16_7     cost                 1
    x16_7     serve7               1
    x16_7     open16_7             1
    x16_8     cost                 1
    x16_8     serve8               1
    x16_8     open16_8             1
    x16_9     cost                 1
    x16_9     serve9               1
    x16_9     open16_9             1
    x16_10    cost                 1
    x16_10    serve10              1
    x16_10    open16_10             1
    x16_11    cost                 1
    x16_11    serve11              1
    x16_11    open16_11             1
    x16_12    cost                 1
    x16_12    serve12              1
    x16_12    open16_12             1
    x16_13    cost                 1
    x16_13    serve13              1
    x16_13    open16_13             1
    x16_14    cost                 1
    x16_14    serve14              1
    x16_14    open16_14             1
    x16_15    cost                 1
    x16_15    serve15              1
    x16_15    open16_15             1
    x16_17    cost                 1
    x16_17    serve17              1
    x16_17    open16_17             1
    x16_18    cost                 1
    x16_18    serve18              1
    x16_18    open16_18             1
    x16_19    cost                 1
    x16_19    serve19              1
    x16_19    open16_19             1
    x16_20    cost                 1
    x16_20    serve20              1
    x16_20    open16_20             1
    x16_21    cost                 1
    x16_21    serve21              1
    x16_21    open16_21             1
    x16_22    cost                 1
    x16_22    serve22              1
    x16_22    open16_22             1
    x16_23    cost                 1
    x16_23    serve23              1
    x16_23    open16_23             1
    x16_24    cost                 1
    x16_24    serve24              1
    x16_24    open16_24             1
    x16_25    cost                 1
    x16_25    serve25              1
    x16_25    open16_25             1
    x16_26    cost                 1
    x16_26    serve26              1
    x16_26    open16_26             1
    x16_27    cost                 1
    x16_27    serve27              1
    x16_27    open16_27             1
    x16_28    cost                 1
    x16_28    serve28              1
    x16_28    open16_28             1
    x16_29    cost                 1
    x16_29    serve29              1
    x16_29    open16_29             1
    x16_30    cost                 1
    x16_30    serve30              1
    x16_30    open16_30             1
    x17_1     cost                 1
    x17_1     serve1               1
    x17_1     open17_1             1
    x17_2     cost                 1
    x17_2     serve2               1
    x17_2     open17_2             1
    x17_3     cost                 1
    x17_3     serve3               1
    x17_3     open17_3             1
    x17_4     cost                 1
    x17_4     serve4               1
    x17_4     open17_4             1
    x17_5     cost                 1
    x17_5     serve5               1
    x17_5     open17_5             1
    x17_6     cost                 1
    x17_6     serve6               1
    x17_6     open17_6             1
    x17_7     cost                 1
    x17_7     serve7               1
    x17_7     open17_7             1
    x17_8     cost                 1
    x17_8     serve8               1
    x17_8     open17_8             1
    x17_9     cost                 1
    x17_9     serve9               1
    x17_9     open17_9             1
    x17_10    cost                 1
    x17_10    serve10              1
    x17_10    open17_10             1
    x17_11    cost                 1
    x17_11    serve11              1
    x17_11    open17_11             1
    x17_12    cost                 1
    x17_12    serve12              1
    x17_12    open17_12             1
    x17_13    cost                 1
    x17_13    serve13              1
    x17_13    open17_13             1
    x17_14    cost                 1
    x17_14    serve14              1
    x17_14    open17_14             1
    x17_15    cost                 1
    x17_15    serve15              1
    x17_15    open17_15             1
    x17_16    cost                 1
    x17_16    serve16              1
    x17_16    open17_16             1
    x17_18    cost                 1
    x17_18    serve18              1
    x17_18    open17_18             1
    x17_19    cost                 1
    x17_19    serve19              1
    x17_19    open17_19             1
    x17_20    cost                 1
    x17_20    serve20              1
    x17_20    open17_20             1
    x17_21    cost                 1
    x17_21    serve21              1
    x17_21    open17_21             1
    x17_22    cost                 1
    x17_22    serve22              1
    x17_22    open17_22             1
    x17_23    cost                 1
    x17_23    serve23              1
    x17_23    open17_23             1
    x17_24    cost                 1
    x17_24    serve24              1
    x17_24    open17_24             1
    x17_25    cost                 1
    x17_25    serve25              1
    x17_25    open17_25             1
    x17_26    cost                 1
    x17_26    serve26              1
    x17_26    open17_26             1
    x17_27    cost                 1
    x17_27    serve27              1
    x17_27    open17_27             1
    x17_28    cost                 1
    x17_28    serve28              1
    x17_28    open17_28             1
    x17_29    cost                 1
    x17_29    serve29              1
    x17_29    open17_29             1
    x17_30    cost                 1
    x17_30    serve30              1
    x17_30    open17_30             1
    x18_1     cost                 1
    x18_1     serve1               1
    x18_1     open18_1             1
    x18_2     cost                 1
    x18_2     serve2               1
    x18_2     open18_2             1
    x18_3     cost                 1
    x18_3     serve3               1
    x18_3     open18_3             1
    x18_4     cost                 1
    x18_4     serve4               1
    x18_4     open18_4             1
    x18_5     cost                 1
    x18_5     serve5               1
    x18_5     open18_5             1
    x18_6     cost                 1
    x18_6     serve6               1
    x18_6     open18_6             1
    x18_7     cost                 1
    x18_7     serve7               1
    x18_7     open18_7             1
    x18_8     cost                 1
    x18_8     serve8               1
    x18_8     open18_8             1
    x18_9     cost                 1
    x18_9     serve9               1
    x18_9     open18_9             1
    x18_10    cost                 1
    x18_10    serve10              1
    x18_10    open18_10             1
    x18_11    cost                 1
    x18_11    serve11              1
    x18_11    open18_11             1
    x18_12    cost                 1
    x18_12    serve12              1
    x18_12    open18_12             1
    x18_13    cost                 1
    x18_13    serve13              1
    x18_13    open18_13             1
    x18_14    cost                 1
    x18_14    serve14              1
    x18_14    open18_14             1
    x18_15    cost                 1
    x18_15    serve15              1
    x18_15    open18_15             1
    x18_16    cost                 1
    x18_16    serve16              1
    x18_16    open18_16             1
    x18_17    cost                 1
    x18_17    serve17              1
    x18_17    open18_17             1
    x18_19    cost                 1
    x18_19    serve19              1
    x18_19    open18_19             1
    x18_20    cost                 1
    x18_20    serve20              1
    x18_20    open18_20             1
    x18_21    cost                 1
    x18_21    serve21              1
    x18_21    open18_21             1
    x18_22    cost                 1
    x18_22    serve22              1
    x18_22    open18_22             1
    x18_23    cost                 1
    x18_23    serve23              1
    x18_23    open18_23             1
    x18_24    cost                 1
    x18_24    serve24              1
    x18_24    open18_24             1
    x18_25    cost                 1
    x18_25    serve25              1
    x18_25    open18_25             1
    x18_26    cost                 1
    x18_26    serve26              1
    x18_26    open18_26             1
    x18_27    cost                 1
    x18_27    serve27              1
    x18_27    open18_27             1
    x18_28    cost                 1
    x18_28    serve28              1
    x18_28    open18_28             1
    x18_29    cost                 1
    x18_29    serve29              1
    x18_29    open18_29             1
    x18_30    cost                 1
    x18_30    serve30              1
    x18_30    open18_30             1
    x19_1     cost                 1
    x19_1     serve1               1
    x19_1     open19_1             1
    x19_2     cost                 1
    x19_2     serve2               1
    x19_2     open19_2             1
    x19_3     cost                 1
    x19_3     serve3               1
    x19_3     open19_3             1
    x19_4     cost                 1
    x19_4     serve4               1
    x19_4     open19_4             1
    x19_5     cost                 1
    x19_5     serve5               1
    x19_5     open19_5             1
    x19_6     cost                 1
    x19_6     serve6               1
    x19_6     open19_6             1
    x19_7     cost                 1
    x19_7     serve7               1
    x19_7     open19_7             1
    x19_8     cost                 1
    x19_8     serve8               1
    x19_8     open19_8             1
    x19_9     cost                 1
    x19_9     serve9               1
    x19_9     open19_9             1
    x19_10    cost                 1
    x19_10    serve10              1
    x19_10    open19_10             1
    x19_11    cost                 1
    x19_11    serve11              1
    x19_11    open19_11             1
    x19_12    cost                 1
    x19_12    serve12              1
    x19_12    open19_12             1
    x19_13    cost                 1
    x19_13    serve13              1
    x19_13    open19_13             1
    x19_14    cost                 1
    x19_14    serve14              1
    x19_14    open19_14             1
    x19_15    cost                 1
    x19_15    serve15              1
    x19_15    open19_15             1
    x19_16    cost                 1
    x19_16    serve16              1
    x19_16    open19_16             1
    x19_17    cost                 1
    x19_17    serve17              1
    x19_17    open19_17             1
    x19_18    cost                 1
    x19_18    serve18              1
    x19_18    open19_18             1
    x19_20    cost                 1
    x19_20    serve20              1
    x19_20    open19_20             1
    x19_21    cost                 1
    x19_21    serve21              1
    x19_21    open19_21             1
    x19_22    cost                 1
    x19_22    serve22              1
    x19_22    open19_22             1
    x19_23    cost                 1
    x19_23    serve23              1
    x19_23    open19_23             1
    x19_24    cost                 1
    x19_24    serve24              1
    x19_24    open19_24             1
    x19_25    cost                 1
    x19_25    serve25              1
    x19_25    open19_25             1
    x19_26    cost                 1
    x19_26    serve26              1
    x19_26    open19_26             1
    x19_27    cost                 1
    x19_27    serve27              1
    x19_27    open19_27             1
    x19_28    cost                 1
    x19_28    serve28              1
    x19_28    open19_28             1
    x19_29    cost                 1
    x19_29    serve29              1
    x19_29    open19_29             1
    x19_30    cost                 1
    x19_30    serve30              1
    x19_30    open19_30             1
    x20_1     cost                 1
    x20_1     serve1               1
    x20_1     open20_1             1
    x20_2     cost                 1
    x20_2     serve2               1
    x20_2     open20_2             1
    x20_3     cost                 1
    x20_3     serve3               1
    x20_3     open20_3             1
    x20_4     cost                 1
    x20_4     serve4               1
    x20_4     open20_4             1
    x20_5     cost                 1
    x20_5     serve5               1
    x20_5     open20_5             1
    x20_6     cost                 1
    x20_6     serve6               1
    x20_6     open20_6             1
    x20_7     cost                 1
    x20_7     serve7               1
    x20_7     open20_7             1
    x20_8     cost                 1
    x20_8     serve8               1
    x20_8     open20_8             1
    x20_9     cost                 1
    x20_9     serve9               1
    x20_9     open20_9             1
    x20_10    cost                 1
    x20_10    serve10              1
    x20_10    open20_10             1
    x20_11    cost                 1
    x20_11    serve11              1
    x20_11    open20_11             1
    x20_12    cost                 1
    x20_12    serve12              1
    x20_12    open20_12             1
    x20_13    cost                 1
    x20_13    serve13              1
    x20_13    open20_13             1
    x20_14    cost                 1
    x20_14    serve14              1
    x20_14    open20_14             1
    x20_15    cost                 1
    x20_15    serve15              1
    x20_15    open20_15             1
    x20_16    cost                 1
    x20_16    serve16              1
    x20_16    open20_16             1
    x20_17    cost                 1
    x20_17    serve17              1
    x20_17    open20_17             1
    x20_18    cost                 1
    x20_18    serve18              1
    x20_18    open20_18             1
    x20_19    cost                 1
    x20_19    serve19              1
    x20_19    open20_19             1
    x20_21    cost                 1
    x20_21    serve21              1
    x20_21    open20_21             1
    x20_22    cost                 1
    x20_22    serve22              1
    x20_22    open20_22             1
    x20_23    cost                 1
    x20_23    serve23              1
    x20_23    open20_23             1
    x20_24    cost                 1
    x20_24    serve24              1
    x20_24    open20_24             1
    x20_25    cost                 1
    x20_25    serve25              1
    x20_25    open20_25             1
    x20_26    cost                 1
    x20_26    serve26              1
    x20_26    open20_26             1
    x20_27    cost                 1
    x20_27    serve27              1
    x20_27    open20_27             1
    x20_28    cost                 1
    x20_28    serve28              1
    x20_28    open20_28             1
    x20_29    cost                 1
    x20_29    serve29              1
    x20_29    open20_29             1
    x20_30    cost                 1
    x20_30    serve30              1
    x20_30    open20_30             1
    x21_1     cost                 1
    x21_1     serve1               1
    x21_1     open21_1             1
    x21_2     cost                 1
    x21_2     serve2               1
    x21_2     open21_2             1
    x21_3     cost                 1
    x21_3     serve3               1
    x21_3     open21_3             1
    x21_4     cost                 1
    x21_4     serve4               1
    x21_4     open21_4             1
    x21_5     cost                 1
    x21_5     serve5               1
    x21_5     open21_5             1
    x21_6     cost                 1
    x21_6     serve6               1
    x21_6     open21_6             1
    x21_7     cost                 1
    x21_7     serve7               1
    x21_7     open21_7             1
    x21_8     cost                 1
    x21_8     serve8               1
    x21_8     open21_8             1
    x21_9     cost                 1
    x21_9     serve9               1
    x21_9     open21_9             1
    x21_10    cost                 1
    x21_10    serve10              1
    x21_10    open21_10             1
    x21_11    cost                 1
    x21_11    serve11              1
    x21_11    open21_11             1
    x21_12    cost                 1
    x21_12    serve12              1
    x21_12    open21_12             1
    x21_13    cost                 1
    x21_13    serve13              1
    x21_13    open21_13             1
    x21_14    cost                 1
    x21_14    serve14              1
    x21_14    open21_14             1
    x21_15    cost                 1
    x21_15    serve15              1
    x21_15    open21_15             1
    x21_16    cost                 1
    x21_16    serve16              1
    x21_16    open21_16             1
    x21_17    cost                 1
    x21_17    serve17              1
    x21_17    open21_17             1
    x21_18    cost                 1
    x21_18    serve18              1
    x21_18    open21_18             1
    x21_19    cost                 1
    x21_19    serve19              1
    x21_19    open21_19             1
    x21_20    cost                 1
    x21_20    serve20              1
    x21_20    open21_20             1
    x21_22    cost                 1
    x21_22    serve22              1
    x21_22    open21_22             1
    x21_23    cost                 1
    x21_23    serve23              1
    x21_23    open21_23             1
    x21_24    cost                 1
    x21_24    serve24              1
    x21_24    open21_24             1
    x21_25    cost                 1
    x21_25    serve25              1
    x21_25    open21_25             1
    x21_26    cost                 1
    x21_26    serve26              1
    x21_26    open21_26             1
    x21_27    cost                 1
    x21_27    serve27              1
    x21_27    open21_27             1
    x21_28    cost                 1
    x21_28    serve28              1
    x21_28    open21_28             1
    x21_29    cost                 1
    x21_29    serve29              1
    x21_29    open21_29             1
    x21_30    cost                 1
    x21_30    serve30              1
    x21_30    open21_30             1
    x22_1     cost                 1
    x22_1     serve1               1
    x22_1     open22_1             1
    x22_2     cost                 1
    x22_2     serve2               1
    x22_2     open22_2             1
    x22_3     cost                 1
    x22_3     serve3               1
    x22_3     open22_3             1
    x22_4     cost                 1
    x22_4     serve4               1
    x22_4     open22_4             1
    x22_5     cost                 1
    x22_5     serve5               1
    x22_5     open22_5             1
    x22_6     cost                 1
    x22_6     serve6               1
    x22_6     open22_6             1
    x22_7     cost                 1
    x22_7     serve7               1
    x22_7     open22_7             1
    x22_8     cost                 1
    x22_8     serve8               1
    x22_8     open22_8             1
    x22_9     cost                 1
    x22_9     serve9               1
    x22_9     open22_9             1
    x22_10    cost                 1
    x22_10    serve10              1
    x22_10    open22_10             1
    x22_11    cost                 1
    x22_11    serve11              1
    x22_11    open22_11             1
    x22_12    cost                 1
    x22_12    serve12              1
    x22_12    open22_12             1
    x22_13    cost                 1
    x22_13    serve13              1
    x22_13    open22_13             1
    x22_14    cost                 1
    x22_14    serve14              1
    x22_14    open22_14             1
    x22_15    cost                 1
    x22_15    serve15              1
    x22_15    open22_15             1
    x22_16    cost                 1
    x22_16    serve16              1
    x22_16    open22_16             1
    x22_17    cost                 1
    x22_17    serve17              1
    x22_17    open22_17             1
    x22_18    cost                 1
    x22_18    serve18              1
    x22_18    open22_18             1
    x22_19    cost                 1
    x22_19    serve19              1
    x22_19    open22_19             1
    x22_20    cost                 1
    x22_20    serve20              1
    x22_20    open22_20             1
    x22_21    cost                 1
    x22_21    serve21              1
    x22_21    open22_21             1
    x22_23    cost                 1
    x22_23    serve23              1
    x22_23    open22_23             1
    x22_24    cost                 1
    x22_24    serve24              1
    x22_24    open22_24             1
    x22_25    cost                 1
    x22_25    serve25              1
    x22_25    open22_25             1
    x22_26    cost                 1
    x22_26    serve26              1
    x22_26    open22_26             1
    x22_27    cost                 1
    x22_27    serve27              1
    x22_27    open22_27             1
    x22_28    cost                 1
    x22_28    serve28              1
    x22_28    open22_28             1
    x22_29    cost                 1
    x22_29    serve29              1
    x22_29    open22_29             1
    x22_30    cost                 1
    x22_30    serve30              1
    x22_30    open22_30             1
    x23_1     cost                 1
    x23_1     serve1               1
    x23_1     open23_1             1
    x23_2     cost                 1
    x23_2     serve2               1
    x23_2     open23_2             1
    x23_3     cost                 1
    x23_3     serve3               1
    x23_3     open23_3             1
    x23_4     cost                 1
    x23_4     serve4               1
    x23_4     open23_4             1
    x23_5     cost                 1
    x23_5     serve5               1
    x23_5     open23_5             1
    x23_6     cost                 1
    x23_6     serve6               1
    x23_6     open23_6             1
    x23_7     cost                 1
    x23_7     serve7               1
    x23_7     open23_7             1
    x23_8     cost                 1
    x23_8     serve8               1
    x23_8     open23_8             1
    x23_9     cost                 1
    x23_9     serve9               1
    x23_9     open23_9             1
    x23_10    cost                 1
    x23_10    serve10              1
    x23_10    open23_10             1
    x23_11    cost                 1
    x23_11    serve11              1
    x23_11    open23_11             1
    x23_12    cost                 1
    x23_12    serve12              1
    x23_12    open23_12             1
    x23_13    cost                 1
    x23_13    serve13              1
    x23_13    open23_13             1
    x23_14    cost                 1
    x23_14    serve14              1
    x23_14    open23_14             1
    x23_15    cost                 1
    x23_15    serve15              1
    x23_15    open23_15             1
    x23_16    cost                 1
    x23_16    serve16              1
    x23_16    open23_16             1
    x23_17    cost                 1
    x23_17    serve17              1
    x23_17    open23_17             1
    x23_18    cost                 1
    x23_18    serve18              1
    x23_18    open23_18             1
    x23_19    cost                 1
    x23_19    serve19              1
    x23_19    open23_19             1
    x23_20    cost                 1
    x23_20    serve20              1
    x23_20    open23_20             1
    x23_21    cost                 1
    x23_21    serve21              1
    x23_21    open23_21             1
    x23_22    cost                 1
    x23_22    serve22              1
    x23_22    open23_22             1
    x23_24    cost                 1
    x23_24    serve24              1
    x23_24    open23_24             1
    x23_25    cost                 1
    x23_25    serve25              1
    x23_25    open23_25             1
    x23_26    cost                 1
    x23_26    serve26              1
    x23_26    open23_26             1
    x23_27    cost                 1
    x23_27    serve27              1
    x23_27    open23_27             1
    x23_28    cost                 1
    x23_28    serve28              1
    x23_28    open23_28             1
    x23_29    cost                 1
    x23_29    serve29              1
    x23_29    open23_29             1
    x23_30    cost                 1
    x23_30    serve30              1
    x23_30    open23_30             1
RHS
    RHS       serve1               1
    RHS       serve2               1
    RHS       serve3               1
    RHS       serve4               1
    RHS       serve5               1
    RHS       serve6               1
    RHS       serve7               1
    RHS       serve8               1
    RHS       serve9               1
    RHS       serve10              1
    RHS       serve11              1
    RHS       serve12              1
    RHS       serve13              1
    RHS       serve14              1
    RHS       serve15              1
    RHS       serve16              1
    RHS       serve17              1
    RHS       serve18              1
    RHS       serve19              1
    RHS       serve20              1
    RHS       serve21              1
    RHS       serve22              1
    RHS       serve23              1
    RHS       serve24              1
    RHS       serve25              1
    RHS       serve26              1
    RHS       serve27              1
    RHS       serve28              1
    RHS       serve29              1
    RHS       serve30              1
BOUNDS
 UP BOUND     y1                   1
 UP BOUND     y2                   1
 UP BOUND     y3                   1
 UP BOUND     y4                   1
 UP BOUND     y5                   1
 UP BOUND     y6                   1
 UP BOUND     y7                   1
 UP BOUND     y8                   1
 UP BOUND     y9                   1
 UP BOUND     y10                  1
 UP BOUND     y11                  1
 UP BOUND     y12                  1
 UP BOUND     y13                  1
 UP BOUND     y14                  1
 UP BOUND     y15                  1
 UP BOUND     y16                  1
 UP BOUND     y17                  1
 UP BOUND     y18                  1
 UP BOUND     y19                  1
 UP BOUND     y20                  1
 UP BOUND     y21                  1
 UP BOUND     y22                  1
 UP BOUND     y23                  1
ENDATA
