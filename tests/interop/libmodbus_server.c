/* A libmodbus server for one client on the given port, with the same pattern in its inputs as pymodbus_server.py. */
#include <modbus/modbus.h>
#include <stdio.h>
#include <stdlib.h>

enum { BITS = 2000, REGISTERS = 300 };

int main(int argc, char **argv)
{
    modbus_t *server = modbus_new_tcp("127.0.0.1", atoi(argv[argc - 1]));
    modbus_mapping_t *tables = modbus_mapping_new(BITS, BITS, REGISTERS, REGISTERS);
    for (int k = 0; k < BITS; k++)
        tables->tab_input_bits[k] = k % 3 == 0;
    for (int k = 0; k < REGISTERS; k++)
        tables->tab_input_registers[k] = 1000 + k;

    int listener = modbus_tcp_listen(server, 1);
    puts(listener < 0 ? "cannot listen" : "ready");
    fflush(stdout);
    modbus_tcp_accept(server, &listener);

    uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];
    for (int length; (length = modbus_receive(server, request)) >= 0;)
        modbus_reply(server, request, length, tables);
    return 0;
}
