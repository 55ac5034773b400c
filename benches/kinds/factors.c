#include <math.h>
#include <stdio.h>
static long least(long n) {
	if (n % 2 == 0) return 2;
	for (long d = 3; d <= sqrt(n); d += 2) if (n % d == 0) return d;
	return n;
}
int main(void) {
	long total = 0;
	for (long k = 2; k < 1500000; k++) total += least(k);
	printf("%ld\n", total);
}
