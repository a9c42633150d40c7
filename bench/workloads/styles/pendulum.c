#include <stdio.h>
static double sine(double x) {
    double square = x * x;
    return ((square * -0.000198 + 0.008333) * square + -0.166667) * square * x + x;
}
static double acceleration(double angle, double speed) { return sine(angle) * -9.81 - speed * 0.0001; }
static double advance(double value, double rate, double time) { return rate * time + value; }
int main(void) {
    unsigned n;
    double angle = 1, speed = 0;
    if (scanf("%u", &n) != 1) return 1;
    for (n *= 1000; n; n--) {
        double mid_angle = advance(angle, speed, 0.00005);
        double mid_speed = advance(speed, acceleration(angle, speed), 0.00005);
        angle = advance(angle, mid_speed, 0.0001);
        speed = advance(speed, acceleration(mid_angle, mid_speed), 0.0001);
    }
    printf("%g\n", angle);
}
