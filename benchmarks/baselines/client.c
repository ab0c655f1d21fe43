/* client PORT TIMES: reads two floats and writes two floats with libmodbus, so many times, and prints the median microseconds. */
#include <modbus/modbus.h>
#include <stdio.h>

#include "timing.h"

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;

    modbus_t *client = modbus_new_tcp("127.0.0.1", atoi(argv[1]));
    int times = atoi(argv[2]);
    double *times_us = calloc(times, sizeof *times_us);
    uint16_t inputs[4], outputs[4] = { 0x3FF9, 0x999A, 0x3FDA, 0xE148 };
    modbus_set_response_timeout(client, 10, 0);
    if (modbus_connect(client) < 0)
        return 1;

    for (int k = 0; k < times; k++) {
        double start = now_ns();
        if (modbus_read_input_registers(client, 0, 4, inputs) != 4 || modbus_write_registers(client, 0, 4, outputs) != 4)
            return 1;
        times_us[k] = (now_ns() - start) / 1000;
    }

    printf("%f\n", median(times_us, times));
    return 0;
}
