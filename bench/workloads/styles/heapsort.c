#include <stdio.h>
#define COUNT 50000
static unsigned a[COUNT], seed = 99;
static unsigned random_word(void) { seed = seed * 1664525 + 1013904223; return seed >> 8; }
static void swap(unsigned i, unsigned j) { unsigned t = a[i]; a[i] = a[j]; a[j] = t; }
static void sift(unsigned root, unsigned count) {
    while (root * 2 + 1 < count) {
        unsigned child = root * 2 + 1;
        if (child + 1 < count && a[child] < a[child + 1]) child++;
        if (a[root] >= a[child]) return;
        swap(root, child);
        root = child;
    }
}
static void sort(unsigned count) {
    for (unsigned i = count / 2; i > 0;) sift(--i, count);
    while (count > 1) { swap(0, --count); sift(0, count); }
}
int main(void) {
    unsigned n, sum = 0;
    if (scanf("%u", &n) != 1) return 1;
    for (; n > 0; n--) {
        for (unsigned i = 0; i < COUNT; i++) a[i] = random_word();
        sort(COUNT);
        sum = (sum * 31 + a[n % COUNT] + a[COUNT / 2]) % 1000003;
    }
    printf("%u\n", sum);
}
