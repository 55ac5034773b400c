/* Share of the pairs among 200,000 values that are out of order, counted by merge sort. */
#include <stdio.h>
#include <string.h>
#define SIZE 200000
static long long seed = 12345;
static double uniform(void) {
    seed = seed * 16807 % 2147483647;
    return seed / 2147483647.0;
}
static long inversions(double *a, double *tmp, int n) {
    if (n < 2) return 0;
    int half = n / 2, i = 0, j = half;
    long found = inversions(a, tmp, half) + inversions(a + half, tmp, n - half);
    memcpy(tmp, a, n * sizeof *a);
    for (int k = 0; k < n; k++) {
        if (j == n || (i < half && tmp[i] <= tmp[j])) {
            a[k] = tmp[i++];
        } else {
            a[k] = tmp[j++];
            found += half - i;
        }
    }
    return found;
}
int main(void) {
    static double x[SIZE], tmp[SIZE];
    for (int i = 0; i < SIZE; i++) x[i] = uniform() + (double)i / SIZE;
    printf("%.8g\n", inversions(x, tmp, SIZE) / (SIZE * (SIZE - 1.0) / 2));
}
