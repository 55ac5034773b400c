#include <stdio.h>
int n = 450;
double d[450*450];
int main(void) {
	double total = 0;
	for (int i = 0; i < n*n; i++) d[i] = 1 + i * 7919L % 1009;
	for (int k = 0; k < n; k++) for (int i = 0; i < n; i++) for (int j = 0; j < n; j++)
		if (d[i*n + k] + d[k*n + j] < d[i*n + j]) d[i*n + j] = d[i*n + k] + d[k*n + j];
	for (int i = 0; i < n*n; i++) total += d[i];
	printf("%.17g\n", total);
}
