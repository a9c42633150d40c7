#include <stdio.h>
int main(void) {
    unsigned n, total = 0, longest = 0;
    if (scanf("%u", &n) != 1) return 1;
    for (; n; n--)
        for (unsigned start = n; start < 100000; start++) {
            unsigned steps = 0;
            for (unsigned x = start; x != 1; steps++) x = x & 1 ? 3 * x + 1 : x >> 1;
            if (steps > longest) longest = steps;
            total += steps;
        }
    printf("%u\n", total + longest);
}
