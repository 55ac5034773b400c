/* Width of the 95% bootstrap interval for the correlation of height and weight in 12 people. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
enum { N = 12, TRIALS = 100000 };
static long long seed = 12345;
static double uniform(void) {
    seed = seed * 16807 % 2147483647;
    return seed / 2147483647.0;
}
static int ascending(const void *p, const void *q) {
    double a = *(const double *)p, b = *(const double *)q;
    return (a > b) - (a < b);
}
static double corr(const double *a, const double *b, int n) {
    double ma = 0, mb = 0, ab = 0, aa = 0, bb = 0;
    for (int i = 0; i < n; i++) { ma += a[i]; mb += b[i]; }
    ma /= n; mb /= n;
    for (int i = 0; i < n; i++) {
        double p = a[i] - ma, q = b[i] - mb;
        ab += p * q; aa += p * p; bb += q * q;
    }
    return ab / sqrt(aa * bb);
}
static double quantile(const double *sorted, int n, double p) {
    double h = (n - 1) * p;
    int i = h;
    return sorted[i] + (h - i) * (sorted[i + 1] - sorted[i]);
}
int main(void) {
    const double height[N] = {158, 162, 165, 168, 170, 172, 175, 177, 180, 183, 186, 191};
    const double weight[N] = {55, 63, 58, 70, 64, 77, 69, 81, 74, 88, 79, 92};
    static double r[TRIALS];
    for (int trial = 0; trial < TRIALS; trial++) {
        double a[N], b[N];
        for (int i = 0; i < N; i++) {
            int j = N * uniform();
            a[i] = height[j]; b[i] = weight[j];
        }
        r[trial] = corr(a, b, N);
    }
    qsort(r, TRIALS, sizeof *r, ascending);
    printf("%.8g\n", quantile(r, TRIALS, 0.975) - quantile(r, TRIALS, 0.025));
}
