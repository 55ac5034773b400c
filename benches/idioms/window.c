/* Average gap between the mean and the median of a moving window of five, over 2 million values. */
#include <math.h>
#include <stdio.h>
#define N 2000000
static long long seed = 12345;
static double uniform(void) {
    seed = seed * 16807 % 2147483647;
    return seed / 2147483647.0;
}
static double mean(const double *w, int n) {
    double s = 0;
    for (int i = 0; i < n; i++) s += w[i];
    return s / n;
}
/* For a small odd n. */
static double median(const double *w, int n) {
    double t[n];
    for (int i = 0; i < n; i++) {
        int j = i;
        for (; j > 0 && t[j - 1] > w[i]; j--) t[j] = t[j - 1];
        t[j] = w[i];
    }
    return t[n / 2];
}
int main(void) {
    static double x[N];
    double gap = 0;
    for (int i = 0; i < N; i++) x[i] = 20 + 10 * uniform();
    for (int i = 0; i + 5 <= N; i++) gap += fabs(mean(x + i, 5) - median(x + i, 5));
    printf("%.8g\n", gap / (N - 4));
}
