/* Debian's duktape-dev, a JavaScript engine, running a script of ours. */
#include <stdio.h>
#include <sys/time.h>
#include <time.h>
#include "/usr/share/duktape/duktape.c"

#ifdef __riscv
int gettimeofday(struct timeval *restrict now, void *restrict zone) { now->tv_sec = 1, now->tv_usec = 0; return 0; }
#endif

static const char script[] =
    "(function (rounds) {\n"
    "  function tree(d) { return d ? {l: tree(d - 1), r: tree(d - 1)} : {}; }\n"
    "  function size(t) { return t.l ? 1 + size(t.l) + size(t.r) : 1; }\n"
    "  var sum = 0, seed = 1;\n"
    "  for (var round = 0; round < rounds; round++) {\n"
    "    var list = [], seen = {};\n"
    "    for (var i = 0; i < 300; i++) { seed = (seed * 75 + 74) % 65537; list.push(seed); }\n"
    "    list.sort(function (a, b) { return a - b; });\n"
    "    list.slice(0, 40).forEach(function (x) { var k = 'k' + (x & 15); seen[k] = (seen[k] | 0) + 1; });\n"
    "    var text = JSON.stringify(seen);\n"
    "    sum = (sum + size(tree(8)) + list[150] + text.replace(/k(\\d+)/g, '$1').length"
    " + Object.keys(JSON.parse(text)).length) % 1000003;\n"
    "  }\n"
    "  return sum;\n"
    "})";

int main(void) {
    int rounds;
    scanf("%d", &rounds);
    duk_context *engine = duk_create_heap_default();
    duk_eval_string(engine, script);
    duk_push_int(engine, rounds);
    duk_call(engine, 1);
    printf("%d\n", (int)duk_get_int(engine, -1));
}
