/* Live cells summed over 600 generations of Life on a grid that wraps around. */
#include <stdio.h>
#include <string.h>
static long long seed = 12345;
static double uniform(void) {
    seed = seed * 16807 % 2147483647;
    return seed / 2147483647.0;
}
enum { ROWS = 60, COLS = 90 };
static int grid[ROWS][COLS], next[ROWS][COLS];
static int at(int r, int c) { return grid[(r + ROWS) % ROWS][(c + COLS) % COLS]; }
int main(void) {
    long total = 0;
    for (int r = 0; r < ROWS; r++)
        for (int c = 0; c < COLS; c++) grid[r][c] = uniform() < 0.35;
    for (int gen = 0; gen < 600; gen++) {
        for (int r = 0; r < ROWS; r++)
            for (int c = 0; c < COLS; c++) {
                int near = at(r-1, c-1) + at(r-1, c) + at(r-1, c+1) + at(r, c-1) +
                           at(r, c+1) + at(r+1, c-1) + at(r+1, c) + at(r+1, c+1);
                total += next[r][c] = near == 3 || (near == 2 && at(r, c));
            }
        memcpy(grid, next, sizeof grid);
    }
    printf("%.8g\n", (double)total);
}
