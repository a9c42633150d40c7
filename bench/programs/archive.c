/* Text from end to end. Debian's libstb-dev formats a made-up C source, splits it into tokens and counts its names in
   a hash table. Our own block-sorting compressor then packs it and unpacks it again. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define NDEBUG
#define STB_SPRINTF_NOUNALIGNED
#define STB_SPRINTF_IMPLEMENTATION
#define STB_C_LEXER_IMPLEMENTATION
#define STB_DS_IMPLEMENTATION
#include "/usr/include/stb/stb_c_lexer.h"
#include "/usr/include/stb/stb_ds.h"
#include "/usr/include/stb/stb_sprintf.h"

enum { BLOCK = 12000, COMPARED = 2 * BLOCK, CONTEXTS = 3, CERTAIN = 4096 };
static unsigned char text[COMPARED], sorted[BLOCK], packed[BLOCK], unpacked[BLOCK];
static unsigned short order[BLOCK], odds[CONTEXTS][256];
static unsigned seed = 1;

static unsigned below(unsigned limit) { return (seed = seed * 1664525 + 1013904223, seed >> 12) % limit; }

static void write_source(void) {
    static const char *const words[] = {"count", "node", "left", "right", "buffer", "limit", "total", "index", "key"};
    char *at = (char *)text, *end = at + BLOCK;
    while (at < end - 100) {
        const char *a = words[below(9)], *b = words[below(9)];
        unsigned n = below(40), m = below(100000);
        switch (below(5)) {
        case 0: at += stbsp_sprintf(at, "static int %s_%u[%u] = {%#x, %+d};\n", a, n, m, m * n, n - 20); break;
        case 1: at += stbsp_sprintf(at, "    if (%s->%s <= %u) return \"%-8s\";\n", a, b, m, b); break;
        case 2: at += stbsp_sprintf(at, "    %s_%s += %.3f * %s%u;\n", a, b, m / 64.0, b, n); break;
        case 3: at += stbsp_sprintf(at, "    /* %s of %5u */ %s <<= %llu;\n", a, m, b, 1ull * m * m); break;
        default: at += stbsp_sprintf(at, "    while (%s%u != '%c') %s++;\n", a, n, 'a' + n % 26, b); break;
        }
    }
    memset(at, ' ', end - at);
    memcpy(end, text, BLOCK);
}

struct name { char *key; int value; };

static int by_use(const void *left, const void *right) {
    const struct name *a = left, *b = right;
    return a->value != b->value ? b->value - a->value : strcmp(a->key, b->key);
}

static unsigned index_names(unsigned sum) {
    struct name *names = NULL;
    char store[128];
    stb_lexer lexer;
    sh_new_arena(names);
    stb_c_lexer_init(&lexer, (char *)text, (char *)text + BLOCK, store, sizeof store);
    while (stb_c_lexer_get_token(&lexer)) {
        sum = sum * 31 + lexer.token;
        if (lexer.token != CLEX_id) continue;
        int uses = shget(names, lexer.string);
        shput(names, lexer.string, uses + 1);
    }
    qsort(names, shlen(names), sizeof *names, by_use);
    for (int i = 0; i < shlen(names); i++) sum = sum * 31 + names[i].value + strlen(names[i].key);
    shfree(names);
    return sum;
}

/* Sorts rotations that agree in their first `depth` bytes, by a three-way split on the next. */
static void sort_rotations(unsigned short *rows, int count, int depth) {
    while (count > 1 && depth < BLOCK) {
        int pivot = text[rows[count / 2] + depth], less = 0, more = count;
        for (int i = 0; i < more;) {
            unsigned short row = rows[i];
            int byte = text[row + depth];
            if (byte < pivot) rows[i++] = rows[less], rows[less++] = row;
            else if (byte > pivot) rows[i] = rows[--more], rows[more] = row;
            else i++;
        }
        sort_rotations(rows, less, depth), sort_rotations(rows + more, count - more, depth);
        rows += less, count = more - less, depth++;
    }
}

/* A binary arithmetic coder that serves both ways: it writes `bit`, or reads one if that is negative. */
struct coder { unsigned low, high, code; unsigned char *at; };

static int code_bit(struct coder *c, unsigned short *chance, int bit) {
    int reads = bit < 0;
    unsigned middle = c->low + (unsigned long long)(c->high - c->low) * *chance / CERTAIN;
    if (reads) bit = c->code <= middle;
    if (bit) c->high = middle, *chance += (CERTAIN - *chance) >> 4;
    else c->low = middle + 1, *chance -= *chance >> 4;
    for (; (c->low ^ c->high) >> 24 == 0; c->low <<= 8, c->high = c->high << 8 | 255) {
        if (reads) c->code = c->code << 8 | *c->at++;
        else *c->at++ = c->low >> 24;
    }
    return bit;
}

/* Codes each byte of `sorted` as its rank among the bytes last seen. Returns the packed size. */
static int code_block(int reads) {
    struct coder c = {0, ~0u, 0, packed};
    unsigned char recent[256];
    for (int i = 0; i < 256 * CONTEXTS; i++) recent[i % 256] = i, odds[i / 256][i % 256] = CERTAIN / 2;
    for (int i = 0; reads && i < 4; i++) c.code = c.code << 8 | *c.at++;
    for (int i = 0, context = 0; i < BLOCK; i++) {
        int rank = reads ? 0 : (unsigned char *)memchr(recent, sorted[i], 256) - recent, node = 1;
        if (code_bit(&c, odds[context], reads ? -1 : rank != 0))
            for (int k = 7; k >= 0; k--) node += node + code_bit(&c, odds[context] + node, reads ? -1 : rank >> k & 1);
        else node = 0;
        rank = node & 255, sorted[i] = recent[rank], context = rank < CONTEXTS ? rank : CONTEXTS - 1;
        memmove(recent + 1, recent, rank), recent[0] = sorted[i];
    }
    for (int shift = 24; !reads && shift >= 0; shift -= 8) *c.at++ = c.low >> shift;
    return c.at - packed;
}

static unsigned pack_and_unpack(unsigned sum) {
    int first = 0, starts[257] = {0};
    for (int i = 0; i < BLOCK; i++) order[i] = i;
    sort_rotations(order, BLOCK, 0);
    for (int i = 0; i < BLOCK; i++) sorted[i] = text[order[i] + BLOCK - 1], first = order[i] ? first : i;
    for (int i = 0, size = code_block(0); i < size; i++) sum = sum * 31 + packed[i];

    memset(sorted, 0, BLOCK), code_block(1);
    for (int i = 0; i < BLOCK; i++) starts[sorted[i] + 1]++;
    for (int i = 0; i < 256; i++) starts[i + 1] += starts[i];
    for (int i = 0; i < BLOCK; i++) order[starts[sorted[i]]++] = i;
    for (int i = 0, row = first; i < BLOCK; i++) row = order[row], unpacked[i] = sorted[row];
    if (memcmp(text, unpacked, BLOCK)) puts("the text came back changed"), exit(1);
    return sum;
}

int main(void) {
    unsigned rounds, sum = 0;
    scanf("%u", &rounds);
    while (rounds--) write_source(), sum = pack_and_unpack(index_names(sum));
    printf("%u\n", sum);
}
