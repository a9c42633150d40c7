#include <stdio.h>
static double bins[16];
int main(void) {
    unsigned n, seed = 1;
    if (scanf("%u", &n) != 1) return 1;
    for (n *= 1000; n; n--) {
        seed = seed * 69069 + 1;
        bins[seed >> 28] += seed >> 12 & 1023;
    }
    printf("%g\n", bins[5]);
}
