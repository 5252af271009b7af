"""A plain block of holding registers: `tcp`, which prints its port, or `rtu PORT`."""
import asyncio
import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer
from pymodbus.transaction import ModbusRtuFramer


async def main(kind: str, port: str = "") -> None:
    registers = ModbusSequentialDataBlock(0, [0] * 99 + [0xAAAA] + [0] * 514 + [0xAAAA])
    context = ModbusServerContext(slaves=ModbusSlaveContext(hr=registers, zero_mode=True), single=True)
    if kind == "rtu":
        server = ModbusSerialServer(context, framer=ModbusRtuFramer, port=port, baudrate=19200)
        await server.start()
        print("ready", flush=True)
        await asyncio.Event().wait()
    server = ModbusTcpServer(context, address=("127.0.0.1", 0))
    serving = asyncio.create_task(server.serve_forever())
    await server.serving
    print("ready", server.server.sockets[0].getsockname()[1], flush=True)
    await serving


asyncio.run(main(*sys.argv[1:]))
