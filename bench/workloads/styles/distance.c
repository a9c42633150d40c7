#include <stdio.h>
static unsigned text[2000], row[1001];
int main(void) {
    unsigned n, x = 1, total = 0;
    if (scanf("%u", &n) != 1) return 1;
    while (n--) {
        for (unsigned i = 0; i < 2000; i++) { x = x * 69069 + 1; text[i] = x >> 30; }
        for (unsigned j = 0; j <= 1000; j++) row[j] = j;
        for (unsigned i = 0; i < 1000; i++) {
            unsigned diagonal = i, left = i + 1;
            for (unsigned j = 0; j < 1000; j++) {
                unsigned best = diagonal, above = row[j + 1];
                if (text[i] != text[1000 + j]) best++;
                if (above + 1 < best) best = above + 1;
                if (left + 1 < best) best = left + 1;
                row[j + 1] = left = best;
                diagonal = above;
            }
        }
        total += row[1000];
    }
    printf("%u\n", total);
}
