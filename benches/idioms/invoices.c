/* Average days to pay 150,000 invoices that fall due on the first working day 30 days on. */
#include <stdio.h>
#include <time.h>
#define DAY 86400L
static long long seed = 12345;
static double uniform(void) {
    seed = seed * 16807 % 2147483647;
    return seed / 2147483647.0;
}
static int closed(time_t t) {
    struct tm d;
    gmtime_r(&t, &d);
    return d.tm_wday == 0 || d.tm_wday == 6 || (d.tm_mon == 0 && d.tm_mday == 1) ||
           (d.tm_mon == 4 && d.tm_mday == 1) || (d.tm_mon == 11 && d.tm_mday >= 24);
}
int main(void) {
    time_t start = timegm(&(struct tm){.tm_year = 100, .tm_mday = 1});
    long n = 150000, waited = 0;
    for (long i = 0; i < n; i++) {
        time_t issued = start + DAY * (int)(10958 * uniform()), due = issued + 30 * DAY;
        while (closed(due)) due += DAY;
        waited += (due - issued) / DAY;
    }
    printf("%.8g\n", (double)waited / n);
}
