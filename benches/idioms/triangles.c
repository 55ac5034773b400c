/* How many lengths of wire up to 5 million bend into exactly one whole-sided right triangle. */
#include <stdio.h>
#define LIMIT 5000000
static int gcd(int a, int b) { return b ? gcd(b, a % b) : a; }
int main(void) {
    static int ways[LIMIT + 1];
    int single = 0;
    for (int m = 2; 2 * m * (m + 1) <= LIMIT; m++)
        for (int n = 1 + m % 2; n < m; n += 2) {
            if (gcd(m, n) > 1) continue;
            int base = 2 * m * (m + n);
            for (int p = base; p <= LIMIT; p += base) ways[p]++;
        }
    for (int p = 0; p <= LIMIT; p++) single += ways[p] == 1;
    printf("%.8g\n", (double)single);
}
