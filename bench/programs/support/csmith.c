/* Runs one of Csmith's programs over and over from its first state, so that the default engine finds it hot. Each round
   prints the checksum of its globals. There is no printf, which would outweigh the program. */
#include <stdio.h>
#include <string.h>
#define printf(...) 0
#define main random_main
#include "random.c"
#undef main

enum { ROUNDS = 60 };
extern char DATA_START[], __heap_start[];

__attribute__((noipa)) static unsigned checksum(void) { return random_main(), crc32_context; }
__attribute__((noipa)) static void copy(char *to, char *from) { memcpy(to, from, __heap_start - DATA_START); }

int main(void) {
    copy(__heap_start, DATA_START);
    for (int round = 0; round < ROUNDS; round++) {
        unsigned sum = checksum();
        for (int shift = 28; shift >= 0; shift -= 4) putchar("0123456789abcdef"[sum >> shift & 15]);
        putchar('\n');
        copy(DATA_START, __heap_start);
    }
}
