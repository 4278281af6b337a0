"""Usage: FOLDER DBC... Writes random frames of every message as NAME.log and NAME.asc with python-can,
and prints what canmatrix decodes from them as JSON: {NAME: {"Message.Signal": [[time, value], ...]}}."""
import json
import math
import os
import random
import sys

import can
import canmatrix.formats

random.seed(1)
result = {}
for path in sys.argv[2:]:
    name = os.path.basename(path)
    frames = canmatrix.formats.loadp_flat(path, dbcImportEncoding="utf-8").frames
    signals = result[name] = {}
    writers = [can.CanutilsLogWriter(f"{sys.argv[1]}/{name}.log", channel="can0"), can.ASCWriter(f"{sys.argv[1]}/{name}.asc")]
    step = 0
    for turn in range(6 if len(frames) > 10 else 40):
        for frame in frames:
            data = bytes([0, 0xFF][turn] if turn < 2 else random.randrange(256) for _ in range(frame.size))
            identifier = frame.arbitration_id.id
            if "J1939" in name:
                identifier = identifier & 0x03FFFF00 | random.randrange(8) << 26 | 0x17
            for writer in writers:
                writer.on_message_received(can.Message(
                    timestamp=step / 64, arbitration_id=identifier, is_extended_id=bool(frame.arbitration_id.extended),
                    is_fd=frame.size > 8, data=data, channel=0))
            for signal, decoded in frame.decode(data).items():
                value = float(decoded.phys_value)
                if math.isfinite(value):
                    signals.setdefault(f"{frame.name}.{signal}", []).append([step / 64, value])
            step += 1
    for writer in writers:
        writer.stop()
json.dump(result, sys.stdout)
