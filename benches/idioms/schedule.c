/* Average worst lateness over 25,000 days of 20 jobs, done in order of their deadlines. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
static long long seed = 12345;
static double uniform(void) {
    seed = seed * 16807 % 2147483647;
    return seed / 2147483647.0;
}
struct job { double due, hours; };
static int earlier(const void *p, const void *q) {
    const struct job *a = p, *b = q;
    return (a->due > b->due) - (a->due < b->due);
}
static double lateness(int n) {
    struct job jobs[n];
    double clock = 0, worst = 0;
    for (int i = 0; i < n; i++) {
        jobs[i].due = 12 * uniform();
        jobs[i].hours = 0.1 + uniform();
    }
    qsort(jobs, n, sizeof *jobs, earlier);
    for (int i = 0; i < n; i++) {
        clock += jobs[i].hours;
        worst = fmax(worst, clock - jobs[i].due);
    }
    return worst;
}
int main(void) {
    int days = 25000;
    double total = 0;
    for (int d = 0; d < days; d++) total += lateness(20);
    printf("%.8g\n", total / days);
}
