/* Debian's libstb-dev: a picture is encoded and decoded again, as PNG and as JPEG. */
#include <stdio.h>
#include <string.h>
#define STBI_NO_STDIO
#define STBI_NO_SIMD
#define STBI_NO_THREAD_LOCALS
#define STBI_WRITE_NO_STDIO
#define STBI_ASSERT(x)
#define STBIW_ASSERT(x)
#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_WRITE_IMPLEMENTATION
#include "/usr/include/stb/stb_image.h"
#include "/usr/include/stb/stb_image_write.h"

enum { SIDE = 128 };
static unsigned char pixels[SIDE * SIDE * 3], file[100000], jpeg[100000];
static int length;

static void append(void *to, void *data, int size) { memcpy((char *)to + length, data, size), length += size; }

static unsigned decoded(unsigned char *bytes, int size, unsigned sum) {
    int w, h, n;
    unsigned char *picture = stbi_load_from_memory(bytes, size, &w, &h, &n, 3);
    for (int i = 0; i < w * h * 3; i++) sum = sum * 31 + picture[i];
    stbi_image_free(picture);
    return sum;
}

int main(void) {
    unsigned rounds, sum = 0, seed = 1;
    scanf("%u", &rounds);
    for (int i = 0; i < sizeof pixels; i++)
        seed = seed * 1664525 + 1013904223, pixels[i] = (i / 3 % SIDE * (i % 3 + 1) ^ i / 3 / SIDE) + (seed >> 30);
    stbi_write_jpg_to_func(append, jpeg, SIDE, SIDE, 3, pixels, 85);
    int jpeg_length = length;
    while (rounds--) {
        pixels[rounds % sizeof pixels]++, length = 0;
        stbi_write_png_to_func(append, file, SIDE, SIDE, 3, pixels, SIDE * 3);
        for (int i = 0; i < 3; i++) sum = decoded(jpeg, jpeg_length, decoded(file, length, sum));
    }
    printf("%u\n", sum);
}
