#include <math.h>
#include <stdio.h>
int n = 4096;
double c[2048], s[2048], re[4096], im[4096];
static void transform(void) {
	for (int half = n/2, stride = 1; half >= 1; half /= 2, stride *= 2)
		for (int start = 0; start < n; start += 2*half) for (int k = 0; k < half; k++) {
			int a = start + k, b = a + half;
			double p = re[a] - re[b], q = im[a] - im[b];
			re[a] += re[b]; im[a] += im[b];
			re[b] = p * c[k*stride] - q * s[k*stride];
			im[b] = p * s[k*stride] + q * c[k*stride];
		}
}
int main(void) {
	double total = 0;
	for (int k = 0; k < n/2; k++) { c[k] = cos(2*M_PI*k/n); s[k] = -sin(2*M_PI*k/n); }
	for (int t = 0; t < 1500; t++) {
		for (int i = 0; i < n; i++) { re[i] = (i + t) % 7; im[i] = 0; }
		transform();
		total += re[5];
	}
	printf("%.17g\n", total);
}
