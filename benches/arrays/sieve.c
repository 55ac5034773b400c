#include <stdio.h>
enum { N = 2000000 };
static double prime[N + 1];
int main(void) {
	long count = 0;
	for (int round = 0; round < 10; round++) {
		for (long i = 0; i <= N; i++) prime[i] = 1;
		for (long i = 2; i <= N; i++) if (prime[i]) {
			count++;
			for (long j = i*i; j <= N; j += i) prime[j] = 0;
		}
	}
	printf("%ld\n", count);
}
