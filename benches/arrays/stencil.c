#include <math.h>
#include <stdio.h>
enum { n = 1000 };
double now[n], next[n];
int main(void) {
	for (int i = 0; i < n; i++) now[i] = i % 10;
	for (int t = 0; t < 50000; t++) {
		for (int i = 1; i < n - 1; i++) next[i] = now[i] + 0.25 * (now[i-1] - 2*now[i] + now[i+1]);
		for (int i = 1; i < n - 1; i++) now[i] = next[i];
	}
	printf("%.0f\n", trunc(now[500] * 1e6));
}
