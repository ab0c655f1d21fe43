/*
 * PI/Lead loops with a full decoupler, as plain loops at a scan of 100 ms: no limits, modes or records. Compile it with -DLOOPS=N.
 * With two loops they are Tsay's controller and the Wood-Berry column. With more, the decoupler is that of ComputeBenchmark.cs.
 *   plain_loops step STEPS   the controller alone, on sines; prints nanoseconds per step, and the first actuator's last value
 *   plain_loops loop STEPS   the column and its controller after a unit step in xD; prints nanoseconds per scan, and the IAE in minutes
 * The second number lets the benchmark check that both sides computed the same thing.
 */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "timing.h"

enum { HISTORY = 8192, SINE = 1024 };

static const double SCAN = 0.1 / 60;

/* gain * exp(-delay s) / (lag s + 1), with a delay of whole scans */
struct element { double pole, newest, older, state; int delay; };

/* The padding keeps the inputs' histories from competing for the same lines of the cache. */
struct matrix { struct element elements[LOOPS][LOOPS]; double history[LOOPS][HISTORY + 24]; int now; };

/* (kp + ki / s) * (lead s + 1) / (lag s + 1), as an integral, a gain and a lag side by side */
struct loop { double half_integral, direct, integral, last_error; struct element lag; };

static struct matrix plant, decoupler;
static struct loop loops[LOOPS];

/* Exact for an input that is held, or with "ramp" for one that moves in a straight line between scans. */
static struct element sample(double gain, double lag, double delay, int ramp)
{
    double rise = -expm1(-SCAN / lag), newest = ramp ? 1 - rise * lag / SCAN : rise;
    return (struct element){ 1 - rise, gain * newest, gain * (rise - newest), 0, (int)lround(delay / SCAN) };
}

static void set_up(void)
{
    const double gains[2][2] = { { 12.8, -18.9 }, { 6.6, -19.4 } }, lags[2][2] = { { 16.7, 21 }, { 10.9, 14.4 } };
    const double delays[2][2] = { { 1, 3 }, { 7, 3 } }, kp = 3.013, ki = 0.172, lead = 4.08, lag = 0.0408, determinant = -123.58;
    for (int i = 0; i < LOOPS; i++) {
        double direct = kp * lead / lag;
        loops[i] = (struct loop){ ki * SCAN / 2, direct, 0, 0, sample(kp + ki * (lead - lag) - direct, lag, 0, 1) };
        for (int j = 0; j < LOOPS; j++) {
            if (LOOPS > 2) {
                decoupler.elements[i][j] = sample(i == j ? 0.15 : -0.01, 10 + i + 2 * j, (3 * i + 5 * j) % 7, 1);
                continue;
            }

            int row = 1 - j, column = 1 - i;
            double cofactor = (i == j ? 1 : -1) * gains[row][column] / determinant;
            plant.elements[i][j] = sample(gains[i][j], lags[i][j], delays[i][j], 0);
            decoupler.elements[i][j] = sample(cofactor, lags[row][column], delays[row][column] - 1, 1);
        }
    }
}

static void step_matrix(struct matrix *matrix, const double *inputs, double *outputs)
{
    int now = matrix->now = (matrix->now + 1) & (HISTORY - 1);
    for (int j = 0; j < LOOPS; j++)
        matrix->history[j][now] = inputs[j];
    for (int i = 0; i < LOOPS; i++) {
        outputs[i] = 0;
        for (int j = 0; j < LOOPS; j++) {
            struct element *e = &matrix->elements[i][j];
            double newest = matrix->history[j][(now - e->delay) & (HISTORY - 1)];
            double older = matrix->history[j][(now - e->delay - 1) & (HISTORY - 1)];
            outputs[i] += e->state = e->pole * e->state + e->newest * newest + e->older * older;
        }
    }
}

static void step_controller(const double *setpoints, const double *measurements, double *actuators)
{
    double demands[LOOPS];
    for (int i = 0; i < LOOPS; i++) {
        struct loop *l = &loops[i];
        double error = setpoints[i] - measurements[i];
        l->integral += l->half_integral * (error + l->last_error);
        l->lag.state = l->lag.pole * l->lag.state + l->lag.newest * error + l->lag.older * l->last_error;
        l->last_error = error;
        demands[i] = l->integral + l->direct * error + l->lag.state;
    }

    step_matrix(&decoupler, demands, actuators);
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;

    static double sine[SINE][LOOPS];
    for (int k = 0; k < SINE; k++)
        for (int i = 0; i < LOOPS; i++)
            sine[k][i] = sin(2 * M_PI * k / SINE + i);

    set_up();
    long steps = atol(argv[2]);
    double setpoints[LOOPS] = { 0 }, measurements[LOOPS] = { 0 }, actuators[LOOPS] = { 0 }, check = 0, start = cpu_ns();
    if (strcmp(argv[1], "step") == 0) {
        for (long k = 0; k < steps; k++)
            step_controller(setpoints, sine[k % SINE], actuators);
        check = actuators[0];
    } else {
        setpoints[0] = 1;
        for (long k = 0; k < steps; k++) {
            step_controller(setpoints, measurements, actuators);
            check += SCAN * (fabs(setpoints[0] - measurements[0]) + fabs(setpoints[1] - measurements[1]));
            step_matrix(&plant, actuators, measurements);
        }
    }

    printf("%f %.9g\n", (cpu_ns() - start) / steps, check);
    return 0;
}
