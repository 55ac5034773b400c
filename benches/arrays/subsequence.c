#include <stdio.h>
int n = 6000;
double a[6000], b[6000], p[6001], q[6001];
int main(void) {
	for (int i = 0; i < n; i++) { a[i] = i*i % 23; b[i] = i*7 % 19; }
	for (int i = 1; i <= n; i++) {
		for (int j = 1; j <= n; j++)
			q[j] = a[i-1] == b[j-1] ? p[j-1] + 1 : p[j] > q[j-1] ? p[j] : q[j-1];
		for (int j = 0; j <= n; j++) p[j] = q[j];
	}
	printf("%.17g\n", p[n]);
}
