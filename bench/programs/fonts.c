/* Debian's libstb-dev and fonts-dejavu-core: a line of text is set in a TrueType font at many sizes, scaled down and
   compressed as a texture. Nearly all of it is single-precision arithmetic, which Karma does in software. */
#include <stdio.h>
#include <string.h>
#define STBTT_assert(x)
#define STBIR_ASSERT(x)
#define STB_TRUETYPE_IMPLEMENTATION
#define STB_IMAGE_RESIZE_IMPLEMENTATION
#define STB_DXT_IMPLEMENTATION
#include "/usr/include/stb/stb_dxt.h"
#include "/usr/include/stb/stb_image_resize.h"
#include "/usr/include/stb/stb_truetype.h"

extern const unsigned char font_file[];
__asm__(".pushsection .rodata\n.balign 4\nfont_file:\n"
        ".incbin \"/usr/share/fonts/truetype/dejavu/DejaVuSansMono.ttf\"\n.popsection");

#ifdef __riscv
/* This rounds as libgcc's does, which jumps through a table of offsets that the yardstick cannot follow. */
float __divsf3(float a, float b) {
    volatile double wide = a;
    return wide / b;
}
#endif

enum { WIDTH = 1024, HEIGHT = 48, SIDE = 16 };
static unsigned char line[HEIGHT][WIDTH], small[SIDE][SIDE];

static unsigned mixed(unsigned sum, const void *bytes, int count) {
    for (const unsigned char *at = bytes; count--; at++) sum = sum * 31 + *at;
    return sum;
}

static void set_line(const stbtt_fontinfo *font, float height, unsigned seed) {
    static const int alphabets[] = {'A', 'a', 0xc0, 0x3b1, 0x410, 0x430};
    float scale = stbtt_ScaleForPixelHeight(font, height), x = 4;
    memset(line, 0, sizeof line);
    for (int last = ' '; x < WIDTH - 2 * HEIGHT; seed = seed * 1664525 + 1013904223) {
        int letter = alphabets[(seed >> 24) % 6] + (seed >> 16) % 25, advance, bearing, x0, y0, x1, y1;
        x += scale * stbtt_GetCodepointKernAdvance(font, last, letter), last = letter;
        float shift = x - (int)x;
        stbtt_GetCodepointHMetrics(font, letter, &advance, &bearing);
        stbtt_GetCodepointBitmapBoxSubpixel(font, letter, scale, scale, shift, 0, &x0, &y0, &x1, &y1);
        unsigned char *corner = &line[HEIGHT * 3 / 4 + y0][(int)x + x0];
        stbtt_MakeCodepointBitmapSubpixel(font, corner, x1 - x0, y1 - y0, WIDTH, scale, scale, shift, 0, letter);
        x += scale * advance;
    }
}

static unsigned texture(unsigned sum) {
    unsigned char pixels[16][4], block[16];
    stbir_resize_uint8(line[8], 2 * SIDE, 2 * SIDE, WIDTH, small[0], SIDE, SIDE, SIDE, 1);
    for (int corner = 0; corner < SIDE * SIDE / 16; corner++) {
        for (int i = 0; i < 64; i++)
            pixels[i / 4][i % 4] = small[corner / 4 * 4 + i / 16][corner % 4 * 4 + i / 4 % 4] >> i % 4;
        stb_compress_dxt_block(block, pixels[0], 1, STB_DXT_HIGHQUAL);
        sum = mixed(sum, block, sizeof block);
    }
    return sum;
}

int main(void) {
    unsigned rounds, sum = 1;
    stbtt_fontinfo font;
    scanf("%u", &rounds);
    stbtt_InitFont(&font, font_file, 0);
    while (rounds--) {
        set_line(&font, 20 + rounds % 17, sum);
        sum = texture(mixed(sum, line, sizeof line));
    }
    printf("%u\n", sum);
}
