/*
 * The Wood-Berry column and Tsay's PI/Lead controller with its decoupler, as plain loops at a scan of 100 ms: no limits, modes or records.
 *   wood_berry step STEPS   the controller alone, on a sine; prints nanoseconds per step, and the last reflux
 *   wood_berry loop STEPS   plant and controller after a unit step in xD; prints nanoseconds per scan, and the IAE in minutes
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
struct matrix { struct element elements[2][2]; double history[HISTORY][2]; int now; };

/* (kp + ki / s) * (lead s + 1) / (lag s + 1), as an integral, a gain and a lag side by side */
struct loop { double half_integral, direct, integral, last_error; struct element lag; };

static struct matrix plant, decoupler;
static struct loop loops[2];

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
    for (int i = 0; i < 2; i++) {
        double direct = kp * lead / lag;
        loops[i] = (struct loop){ ki * SCAN / 2, direct, 0, 0, sample(kp + ki * (lead - lag) - direct, lag, 0, 1) };
        for (int j = 0; j < 2; j++) {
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
    for (int j = 0; j < 2; j++)
        matrix->history[now][j] = inputs[j];
    for (int i = 0; i < 2; i++) {
        outputs[i] = 0;
        for (int j = 0; j < 2; j++) {
            struct element *e = &matrix->elements[i][j];
            double newest = matrix->history[(now - e->delay) & (HISTORY - 1)][j];
            double older = matrix->history[(now - e->delay - 1) & (HISTORY - 1)][j];
            outputs[i] += e->state = e->pole * e->state + e->newest * newest + e->older * older;
        }
    }
}

static void step_controller(const double *setpoints, const double *measurements, double *actuators)
{
    double demands[2];
    for (int i = 0; i < 2; i++) {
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

    static double sine[SINE][2];
    for (int k = 0; k < SINE; k++) {
        sine[k][0] = sin(2 * M_PI * k / SINE);
        sine[k][1] = cos(2 * M_PI * k / SINE);
    }

    set_up();
    long steps = atol(argv[2]);
    double setpoints[2] = { 0, 0 }, measurements[2] = { 0, 0 }, actuators[2] = { 0, 0 }, check = 0, start = cpu_ns();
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
