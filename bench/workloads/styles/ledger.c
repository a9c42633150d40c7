#include <stdio.h>
static double balance[1024];
int main(void) {
    unsigned n, account, richest = 0;
    double amount;
    if (scanf("%u", &n) != 1) return 1;
    while (n--) {
        if (scanf("%u%lf", &account, &amount) != 2) return 1;
        balance[account & 1023] += amount;
    }
    for (unsigned i = 1; i < 1024; i++)
        if (balance[i] > balance[richest]) richest = i;
    printf("%u %g\n", richest, balance[richest]);
}
