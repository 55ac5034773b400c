#include <stdio.h>
int n = 20000;
double a[20000];
static void sift(double *v, int at, int end) {
	for (int child; (child = 2*at + 1) < end; at = child) {
		if (child + 1 < end && v[child] < v[child + 1]) child++;
		if (v[at] >= v[child]) return;
		double t = v[at]; v[at] = v[child]; v[child] = t;
	}
}
int main(void) {
	double total = 0;
	for (int round = 0; round < 40; round++) {
		for (int i = 0; i < n; i++) a[i] = (i * 7919 + round) % 10007;
		for (int i = n/2 - 1; i >= 0; i--) sift(a, i, n);
		for (int i = n - 1; i > 0; i--) { double t = a[0]; a[0] = a[i]; a[i] = t; sift(a, 0, i); }
		total += a[round * 100];
	}
	printf("%.17g\n", total);
}
