#include <stdio.h>
static double sum(double n) { return n == 0 ? 0 : (long)n % 10 + sum(n - 1); }
int main(void) {
	double total = 0;
	for (int i = 0; i < 4000; i++) total += sum(4000 + i);
	printf("%.0f\n", total);
}
