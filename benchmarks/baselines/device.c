/*
 * libmodbus devices for the benchmarks: device FIRST_PORT COUNT DELAY_US.
 * Each is a rack full of Wood-Berry columns that stand still, a little off their setpoints, and takes DELAY_US over each answer.
 * It prints "ready", and ends with its standard input. Each line there makes it print, for the first device and since the last line,
 * the median microseconds from answering a read to receiving the write that followed.
 */
#include <modbus/modbus.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#include "timing.h"

enum { REGISTERS = 8192, MOST_SAMPLES = 1 << 17, FUNCTION_AT = 7 };

static int first_port, delay_us;
static pthread_barrier_t listening;
static double reactions_us[MOST_SAMPLES];
static _Atomic int reaction_count;

static void put_floats(uint16_t *registers, float even, float odd)
{
    for (int k = 0; k < REGISTERS / 2; k++) {
        union { float value; uint32_t bits; } number = { k % 2 ? odd : even };
        registers[2 * k] = number.bits >> 16;
        registers[2 * k + 1] = number.bits;
    }
}

static void serve_client(modbus_t *server, modbus_mapping_t *tables, int timed)
{
    uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];
    double read_at = 0;
    for (int length; (length = modbus_receive(server, request)) >= 0;) {
        if (timed && read_at > 0 && request[FUNCTION_AT] == MODBUS_FC_WRITE_MULTIPLE_REGISTERS && reaction_count < MOST_SAMPLES)
            reactions_us[reaction_count++] = (now_ns() - read_at) / 1000;
        if (delay_us > 0)
            usleep(delay_us);
        read_at = request[FUNCTION_AT] == MODBUS_FC_READ_INPUT_REGISTERS ? now_ns() : 0;
        modbus_reply(server, request, length, tables);
    }
}

static void *serve(void *number)
{
    modbus_t *server = modbus_new_tcp("127.0.0.1", first_port + (int)(long)number);
    modbus_mapping_t *tables = modbus_mapping_new(0, 0, REGISTERS, REGISTERS);
    put_floats(tables->tab_input_registers, 96.001f, 3.001f);
    put_floats(tables->tab_registers, 1.95f, 1.71f);
    int listener = modbus_tcp_listen(server, 4), on = 1;
    if (listener < 0) {
        perror("listen");
        exit(1);
    }

    pthread_barrier_wait(&listening);
    while (modbus_tcp_accept(server, &listener) >= 0) {
        setsockopt(modbus_get_socket(server), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
        serve_client(server, tables, number == NULL);
        close(modbus_get_socket(server));
    }

    return NULL;
}

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;

    int count = atoi(argv[2]);
    first_port = atoi(argv[1]);
    delay_us = atoi(argv[3]);
    pthread_barrier_init(&listening, NULL, count + 1);
    for (long number = 0; number < count; number++) {
        pthread_t thread;
        pthread_create(&thread, NULL, serve, (void *)number);
    }

    pthread_barrier_wait(&listening);
    setlinebuf(stdout);
    puts("ready");
    for (char line[16]; fgets(line, sizeof line, stdin); reaction_count = 0)
        printf("%f\n", median(reactions_us, reaction_count));
    return 0;
}
