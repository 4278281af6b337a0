"""Usage: PORT CAR.dbc ESTIMATE.dbc. Plays a car behind an slcan adapter on a new pseudo-terminal, which it links as PORT.
Prints as JSON what the adapter was told, and the signals of each estimate until 30 have been valid."""
import ctypes
import json
import os
import sys
import time

import can
import canmatrix
import canmatrix.formats

car, estimate = (canmatrix.formats.loadp_flat(path) for path in sys.argv[2:4])


def frame(name, **values):
    message = car.frame_by_name(name)
    raw = {signal: int(round(message.signal_by_name(signal).phys2raw(canmatrix.canmatrix.defaultFloatFactory(value))))
           for signal, value in values.items()}
    return can.Message(arbitration_id=message.arbitration_id.id, is_extended_id=False, data=message.encode(raw))


traffic = [frame("WHEEL_SPEEDS", WHEEL_SPEED_FL=72, WHEEL_SPEED_FR=10),
           frame("TRACK_A_0", LONG_DIST=35.2, VALID=1),
           frame("TRACK_A_0", LONG_DIST=250, VALID=0),
           frame("TRACK_A_1", LONG_DIST=90, VALID=1)]
bus = can.Bus(interface="slcan", channel="/dev/ptmx", sleep_after_open=0)
libc = ctypes.CDLL(None)
libc.ptsname.restype = ctypes.c_char_p
libc.unlockpt(bus.serialPortOrig.fd)
port = libc.ptsname(bus.serialPortOrig.fd).decode()
keep_open = os.open(port, os.O_RDWR | os.O_NOCTTY)
os.symlink(port, sys.argv[1])

bus.serialPortOrig.timeout = 60
commands = bus.serialPortOrig.read_until(b"O\r").decode().split()
steps, signals, until = [], {}, time.monotonic() + 60
while sum(step["agent1_valid"] for step in steps) < 30 and time.monotonic() < until:
    if (message := bus.recv(timeout=1)) is None:
        continue
    known = estimate.frame_by_id(canmatrix.ArbitrationId(message.arbitration_id, extended=message.is_extended_id))
    signals.update({name: float(signal.raw_value) for name, signal in known.decode(message.data).items()})
    if known.name == "agent1_status":
        steps.append(signals)
        signals = {}
        for message in traffic:
            bus.send(message)
json.dump({"commands": commands, "steps": steps}, sys.stdout)
