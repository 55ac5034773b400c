#include <math.h>
#include <stdio.h>
static volatile long size = 400;
static double a[400 * 400];
static double dot(long n, long row, long column) {
	double sum = 0;
	for (long k = 0; k < n; k++) sum += a[row*n + k] * a[k*n + column];
	return sum;
}
int main(void) {
	long n = size;
	double total = 0;
	for (long i = 0; i < n*n; i++) a[i] = i % 7 - 3;
	for (long i = 0; i < n; i++) for (long j = 0; j < n; j++) total += fabs(dot(n, i, j));
	printf("%.0f\n", total);
}
