/* Prey left after a million Runge-Kutta steps of the Lotka-Volterra equations. */
#include <stdio.h>
static void rk4(void (*f)(const double *, double *), double *y, int n, double h) {
    double k1[n], k2[n], k3[n], k4[n], t[n];
    f(y, k1);
    for (int i = 0; i < n; i++) t[i] = y[i] + h / 2 * k1[i];
    f(t, k2);
    for (int i = 0; i < n; i++) t[i] = y[i] + h / 2 * k2[i];
    f(t, k3);
    for (int i = 0; i < n; i++) t[i] = y[i] + h * k3[i];
    f(t, k4);
    for (int i = 0; i < n; i++) y[i] += h / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
}
static void rates(const double *y, double *d) {
    d[0] = y[0] * (1.1 - 0.4 * y[1]);
    d[1] = y[1] * (0.1 * y[0] - 0.4);
}
int main(void) {
    double state[] = {10, 5};
    for (int step = 0; step < 1000000; step++) rk4(rates, state, 2, 0.001);
    printf("%.8g\n", state[0]);
}
