#include <math.h>
#include <stdio.h>
int n = 6;
double x[6], y[6], u[6], v[6], mass[6];
static void step(double h) {
	for (int a = 1; a < n; a++) for (int b = 0; b < a; b++) {
		double p = x[b] - x[a], q = y[b] - y[a], r = sqrt(p*p + q*q), pull = h * (r - 2) / r;
		u[a] += pull * p * mass[b]; v[a] += pull * q * mass[b];
		u[b] -= pull * p * mass[a]; v[b] -= pull * q * mass[a];
	}
	for (int a = 0; a < n; a++) { x[a] += h * u[a]; y[a] += h * v[a]; }
}
int main(void) {
	for (int i = 0; i < n; i++) { x[i] = i; y[i] = i*i % 5; mass[i] = 1 + i/4.0; }
	for (int t = 0; t < 1500000; t++) step(1e-5);
	printf("%.17g\n", x[0] + y[5]);
}
