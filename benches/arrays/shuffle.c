#include <stdio.h>
int n = 5003;
double to[5003], at[5003], seen[5003];
int main(void) {
	for (int i = 0; i < n; i++) { to[i] = (i * 1931 + 7) % n; at[i] = i; }
	for (int t = 0; t < 10000; t++) for (int i = 0; i < n; i++) {
		at[i] = to[(int)at[i]];
		seen[(int)at[i]] += i;
	}
	printf("%.17g\n", seen[17]);
}
