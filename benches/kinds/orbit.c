#include <math.h>
#include <stdio.h>
static double x = 1, y, vx, vy = 1.1, ax, ay;
static void pull(void) {
	double r = sqrt(x*x + y*y);
	ax = -x / (r*r*r);
	ay = -y / (r*r*r);
}
static void kick(double dt) { vx += ax*dt; vy += ay*dt; }
static void drift(double dt) { x += vx*dt; y += vy*dt; }
int main(void) {
	for (int step = 0; step < 5000000; step++) { drift(0.0005); pull(); kick(0.001); drift(0.0005); }
	printf("%.0f\n", trunc(x * 1e6));
}
