/* Average interest paid on 20,000 thirty-year loans, with every amount rounded to cents. */
#include <math.h>
#include <stdio.h>
static long long seed = 12345;
static double uniform(void) {
    seed = seed * 16807 % 2147483647;
    return seed / 2147483647.0;
}
static double cents(double x) { return round(x * 100) / 100; }
static double cost(double balance, double rate, int months) {
    double paid = 0, payment = cents(balance * rate / (1 - pow(1 + rate, -months)));
    for (int m = 0; m < months; m++) {
        double interest = cents(balance * rate);
        paid += interest;
        balance = cents(balance + interest - payment);
    }
    return paid;
}
int main(void) {
    int n = 20000;
    double total = 0;
    for (int i = 0; i < n; i++) {
        double amount = round((1e5 + 4e5 * uniform()) / 1000) * 1000;
        total += cost(amount, (0.02 + 0.06 * uniform()) / 12, 360);
    }
    printf("%.8g\n", total / n);
}
