#include <stdio.h>
#define SIDE 64
static unsigned board[SIDE * SIDE], next[SIDE * SIDE], seed = 2024;
static unsigned random_word(void) { seed = seed * 1103515245 + 12345; return seed >> 16; }
static unsigned cell(unsigned x, unsigned y) { return board[y % SIDE * SIDE + x % SIDE]; }
static unsigned neighbours(unsigned x, unsigned y) {
    unsigned count = 0;
    for (unsigned dy = 0; dy < 3; dy++)
        for (unsigned dx = 0; dx < 3; dx++) count += cell(x + SIDE + dx - 1, y + SIDE + dy - 1);
    return count - cell(x, y);
}
static unsigned step(void) {
    for (unsigned y = 0; y < SIDE; y++)
        for (unsigned x = 0; x < SIDE; x++) {
            unsigned n = neighbours(x, y);
            next[y * SIDE + x] = n == 3 || (n == 2 && cell(x, y));
        }
    unsigned alive = 0;
    for (unsigned i = 0; i < SIDE * SIDE; i++) { board[i] = next[i]; alive += next[i]; }
    return alive;
}
int main(void) {
    unsigned n, total = 0;
    if (scanf("%u", &n) != 1) return 1;
    for (unsigned i = 0; i < SIDE * SIDE; i++) board[i] = random_word() % 3 == 0;
    for (; n > 0; n--) total += step();
    printf("%d\n", total);
}
