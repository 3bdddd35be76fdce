/* The plain loop that anyone would write for a rule table. TABLE is [left][self][right], with
 * states numbered as in an exported Golly rule. Prints the firing time of a line of argv[1]. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BORDER, QUIESCENT, GENERAL, FIRE };

static const unsigned char table[8][8][8] = TABLE;

int main(int argc, char **argv) {
    long n = argc > 1 ? atol(argv[1]) : 2, time = 1;
    unsigned char *old = calloc(n + 2, 1), *new = calloc(n + 2, 1);
    memset(old + 1, QUIESCENT, n);
    old[1] = GENERAL;
    for (; old[1] != FIRE; time++) {
        for (long i = 1; i <= n; i++)
            new[i] = table[old[i - 1]][old[i]][old[i + 1]];
        unsigned char *swap = old;
        old = new;
        new = swap;
    }
    printf("%ld\n", time);
    return 0;
}
