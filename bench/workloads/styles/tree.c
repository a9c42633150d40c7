#include <stdio.h>
struct node { unsigned key; struct node *left, *right; };
static struct node pool[20000];
static unsigned ascending(unsigned a, unsigned b) { return a < b; }
static unsigned by_low_bits(unsigned a, unsigned b) { return a << 16 < b << 16; }
static unsigned add(unsigned sum, unsigned key) { return sum + key; }
static unsigned hash(unsigned sum, unsigned key) { return sum * 33 ^ key; }
static void insert(struct node **link, struct node *node, unsigned (*before)(unsigned, unsigned)) {
    while (*link) link = before(node->key, (*link)->key) ? &(*link)->left : &(*link)->right;
    *link = node;
}
static unsigned fold(struct node *node, unsigned sum, unsigned (*visit)(unsigned, unsigned)) {
    return node ? fold(node->right, visit(fold(node->left, sum, visit), node->key), visit) : sum;
}
int main(void) {
    unsigned n, x = 5, sum = 0;
    if (scanf("%u", &n) != 1) return 1;
    for (; n; n--) {
        struct node *root = 0;
        for (struct node *node = pool; node < pool + 20000; node++) {
            x = x * 69069 + 1;
            *node = (struct node){x >> 4, 0, 0};
            insert(&root, node, n & 1 ? by_low_bits : ascending);
        }
        sum = fold(root, fold(root, sum, add), hash);
    }
    printf("%d\n", sum >> 1);
}
