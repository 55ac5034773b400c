#include <stdio.h>
static int is_prime(long n) {
	if (n < 2) return 0;
	if (n % 2 == 0) return n == 2;
	for (long d = 3; d*d <= n; d += 2) if (n % d == 0) return 0;
	return 1;
}
int main(void) {
	long count = 0;
	for (long n = 1; n <= 2000000; n++) count += is_prime(n);
	printf("%ld\n", count);
}
