#include <stdio.h>
int n = 25000;
double a[25000];
static void order(double *v) {
	for (int i = 1; i < n; i++) {
		double key = v[i];
		int j;
		for (j = i - 1; j >= 0 && v[j] > key; j--) v[j+1] = v[j];
		v[j+1] = key;
	}
}
int main(void) {
	for (int i = 0; i < n; i++) a[i] = i * i % 10007;
	order(a);
	printf("%.17g\n", a[n/2]);
}
