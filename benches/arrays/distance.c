#include <stdio.h>
int n = 5000;
double a[5000], b[5000], p[5001], q[5001];
static double min(double x, double y) { return x < y ? x : y; }
int main(void) {
	for (int i = 0; i < n; i++) { a[i] = i*i % 23; b[i] = i*7 % 19; }
	for (int j = 0; j <= n; j++) p[j] = q[j] = j;
	for (int i = 1; i <= n; i++) {
		q[0] = i;
		for (int j = 1; j <= n; j++) q[j] = min(min(p[j] + 1, q[j-1] + 1), p[j-1] + (a[i-1] != b[j-1]));
		for (int j = 0; j <= n; j++) p[j] = q[j];
	}
	printf("%.17g\n", p[n]);
}
