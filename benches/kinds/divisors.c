#include <stdio.h>
static long gcd(long a, long b) {
	while (b != 0) { long t = a % b; a = b; b = t; }
	return a;
}
static long is_prime(long n) {
	for (long d = 2; d*d <= n; d++) if (n % d == 0) return 0;
	return 1;
}
int main(void) {
	long seed = 1, total = 0;
	for (long i = 1; i <= 500000; i++) {
		seed = seed * 16807 % 2147483647;
		total += gcd(seed, i) + is_prime(i);
	}
	printf("%ld\n", total);
}
