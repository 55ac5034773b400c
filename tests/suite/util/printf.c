/* The C library's answers. Each line of input is a double's bits in hex, a space, and a format. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(void) {
	char line[200], *format;
	while (fgets(line, sizeof line, stdin)) {
		unsigned long long bits = strtoull(line, &format, 16);
		double value;
		memcpy(&value, &bits, sizeof value);
		if (strchr(format, 's'))
			printf(format + 1, "a 100% text");
		else if (strstr(format, "ll"))
			printf(format + 1, (long long)value);
		else
			printf(format + 1, value);
	}
	return 0;
}
