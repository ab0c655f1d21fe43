"""Uses every function on the server at the given port, and prints what came back."""
import sys

from pymodbus.client import ModbusTcpClient
from pymodbus.mei_message import ReadDeviceInformationRequest

client = ModbusTcpClient("127.0.0.1", port=int(sys.argv[1]), timeout=60)
client.write_coil(0, True)
client.write_coils(1, [False, True, True])
client.write_register(0, 7)
client.write_registers(1, [8, 9])
print([int(bit) for bit in client.read_coils(0, 4).bits[:4]])
print([int(bit) for bit in client.read_discrete_inputs(5, 2).bits[:2]])
print(client.read_holding_registers(0, 3).registers)
print(client.read_input_registers(5, 2).registers)
print(client.readwrite_registers(read_address=2, read_count=2, write_address=3, write_registers=[10]).registers)
print(client.read_holding_registers(299, 2).exception_code)
print([text.decode() for text in client.execute(ReadDeviceInformationRequest(read_code=1)).information.values()])
