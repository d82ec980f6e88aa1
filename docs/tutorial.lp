\ A workshop's plan for three weeks: what to make, and when.
Minimize
 cost: 12 make[chair,w1] + 12 make[chair,w2] + 12 make[chair,w3]
     + 30 make[desk,w1] + 30 make[desk,w2] + 30 make[desk,w3]
     + 90 setup[chair,w1] + 90 setup[chair,w2] + 90 setup[chair,w3]
     + 150 setup[desk,w1] + 150 setup[desk,w2] + 150 setup[desk,w3]
     + 2 stock[chair,w1] + 2 stock[chair,w2] + 5 stock[desk,w1] + 5 stock[desk,w2]
Subject To
 demand[chair,w1]: make[chair,w1] - stock[chair,w1] = 30
 demand[desk,w1]:  make[desk,w1] - stock[desk,w1] = 20
 line[chair,w1]:   make[chair,w1] - 100 setup[chair,w1] <= 0
 line[desk,w1]:    make[desk,w1] - 100 setup[desk,w1] <= 0
 hours[w1]:        0.5 make[chair,w1] + make[desk,w1] + 4 setup[chair,w1] + 4 setup[desk,w1] <= 40

 demand[chair,w2]: stock[chair,w1] + make[chair,w2] - stock[chair,w2] = 16
 demand[desk,w2]:  stock[desk,w1] + make[desk,w2] - stock[desk,w2] = 10
 line[chair,w2]:   make[chair,w2] - 100 setup[chair,w2] <= 0
 line[desk,w2]:    make[desk,w2] - 100 setup[desk,w2] <= 0
 hours[w2]:        0.5 make[chair,w2] + make[desk,w2] + 4 setup[chair,w2] + 4 setup[desk,w2] <= 40

 demand[chair,w3]: stock[chair,w2] + make[chair,w3] = 20
 demand[desk,w3]:  stock[desk,w2] + make[desk,w3] = 12
 line[chair,w3]:   make[chair,w3] - 100 setup[chair,w3] <= 0
 line[desk,w3]:    make[desk,w3] - 100 setup[desk,w3] <= 0
 hours[w3]:        0.5 make[chair,w3] + make[desk,w3] + 4 setup[chair,w3] + 4 setup[desk,w3] <= 40
Binaries
 setup[chair,w1] setup[chair,w2] setup[chair,w3] setup[desk,w1] setup[desk,w2] setup[desk,w3]
End
