#include <stdio.h>
int main(void) {
    unsigned n, primes = 0;
    if (scanf("%u", &n) != 1) return 1;
    for (unsigned candidate = 3; candidate < n * 1000; candidate++)
        for (unsigned divisor = 2; candidate % divisor; divisor++)
            if (divisor >= candidate / divisor) {
                primes++;
                break;
            }
    printf("%u\n", primes);
}
