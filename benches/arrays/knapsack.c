#include <stdio.h>
int n = 2000, room = 30000, weight[2000];
double worth[2000], best[30001];
int main(void) {
	for (int i = 0; i < n; i++) { weight[i] = 1 + i * 37 % 101; worth[i] = 1 + i * 53 % 97; }
	for (int i = 0; i < n; i++) for (int c = room; c >= weight[i]; c--) {
		double with = best[c - weight[i]] + worth[i];
		best[c] = best[c] > with ? best[c] : with;
	}
	printf("%.17g\n", best[room]);
}
