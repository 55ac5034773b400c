/* Ratio of the average range to the average standard deviation in 2 million samples of four parts. */
#include <math.h>
#include <stdio.h>
static long long seed = 12345;
static double uniform(void) {
    seed = seed * 16807 % 2147483647;
    return seed / 2147483647.0;
}
static double part(void) {
    double u = uniform();
    return 25 + 0.1 * (u - uniform());
}
static double range(const double *x, int n) {
    double lo = x[0], hi = x[0];
    for (int i = 1; i < n; i++) {
        if (x[i] < lo) lo = x[i];
        if (x[i] > hi) hi = x[i];
    }
    return hi - lo;
}
static double sd(const double *x, int n) {
    double mean = 0, q = 0;
    for (int i = 0; i < n; i++) mean += x[i];
    mean /= n;
    for (int i = 0; i < n; i++) q += (x[i] - mean) * (x[i] - mean);
    return sqrt(q / (n - 1));
}
int main(void) {
    double ranges = 0, spreads = 0;
    for (int i = 0; i < 2000000; i++) {
        double x[4];
        for (int k = 0; k < 4; k++) x[k] = part();
        ranges += range(x, 4);
        spreads += sd(x, 4);
    }
    printf("%.8g\n", ranges / spreads);
}
