/* Average one-sided p-value of Fisher's exact test over 150,000 small two-by-two tables. */
#include <stdio.h>
static long long seed = 12345;
static double uniform(void) {
    seed = seed * 16807 % 2147483647;
    return seed / 2147483647.0;
}
static int cell(void) { return 1 + (int)(12 * uniform()); }
static double binom(int n, int k) {
    double r = 1;
    if (k > n - k) k = n - k;
    for (int i = 1; i <= k; i++) r = r * (n - i + 1) / i;
    return r;
}
static double fisher(int a, int b, int c, int d) {
    double ways = 0;
    for (int k = a; k <= a + b && k <= a + c; k++) ways += binom(a + b, k) * binom(c + d, a + c - k);
    return ways / binom(a + b + c + d, a + c);
}
int main(void) {
    int n = 150000;
    double total = 0;
    for (int i = 0; i < n; i++) {
        int a = cell(), b = cell(), c = cell(), d = cell();
        total += fisher(a, b, c, d);
    }
    printf("%.8g\n", total / n);
}
