#include <stdio.h>
static unsigned column[32], rising[32], falling[32];
static unsigned is_free(unsigned row, unsigned col) {
    return !(column[col] || rising[row + col] || falling[row + 16 - col]);
}
static void mark(unsigned row, unsigned col, unsigned taken) {
    column[col] = rising[row + col] = falling[row + 16 - col] = taken;
}
static unsigned place(unsigned row) {
    if (row == 10) return 1;
    unsigned found = 0;
    for (unsigned col = 0; col < 10; col++)
        if (is_free(row, col)) { mark(row, col, 1); found += place(row + 1); mark(row, col, 0); }
    return found;
}
int main(void) {
    unsigned n, total = 0;
    if (scanf("%u", &n) != 1) return 1;
    while (n--) total += place(0);
    printf("%d\n", total);
}
