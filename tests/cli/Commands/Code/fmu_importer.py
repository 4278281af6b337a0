"""Loads FMUs as an importer does, by their description and the standard's C signatures, and knows nothing else of them.

    fmu_importer.py PLAN.json FLEET.fmu           one FMU with every agent
    fmu_importer.py PLAN.json 1.fmu 2.fmu ...     an FMU for each agent, which hears those that the plan has in "senders"

The plan has "start" and "step" in seconds, "split" for the communication steps in a step, and in "inputs" the values to
set at each step. Booleans that a step does not name are false. It prints the outputs after each step, as JSON.
"""
import ctypes as c
import json
import os
import sys
import tempfile
import xml.etree.ElementTree as xml
import zipfile

OK, ERROR, CO_SIMULATION = 0, 3, 1
TYPES = {"Real": c.c_double, "Integer": c.c_int, "Boolean": c.c_int}
REQUIRED = """GetTypesPlatform GetVersion SetDebugLogging Instantiate FreeInstance SetupExperiment EnterInitializationMode
    ExitInitializationMode Terminate Reset GetReal GetInteger GetBoolean GetString SetReal SetInteger SetBoolean SetString
    GetFMUstate SetFMUstate FreeFMUstate SerializedFMUstateSize SerializeFMUstate DeSerializeFMUstate GetDirectionalDerivative
    SetRealInputDerivatives GetRealOutputDerivatives DoStep CancelStep GetStatus GetRealStatus GetIntegerStatus
    GetBooleanStatus GetStringStatus""".split()
Logger = c.CFUNCTYPE(None, c.c_void_p, c.c_char_p, c.c_int, c.c_char_p, c.c_char_p)


class Callbacks(c.Structure):
    _fields_ = [("logger", Logger)] + [(name, c.c_void_p) for name in ("allocate", "free", "finished", "environment")]


class Fmu:
    def __init__(self, path, folder):
        zipfile.ZipFile(path).extractall(folder)
        self.description = xml.parse(os.path.join(folder, "modelDescription.xml")).getroot()
        identifier = self.description.find("CoSimulation").get("modelIdentifier")
        self.library = c.CDLL(os.path.join(folder, "binaries", "linux64", identifier + ".so"))
        self.library.fmi2Instantiate.restype = c.c_void_p
        self.variables = {variable.get("name"): variable for variable in self.description.iter("ScalarVariable")}
        assert all(hasattr(self.library, "fmi2" + name) for name in REQUIRED)
        assert all(os.path.exists(os.path.join(folder, "sources", file.get("name"))) for file in self.description.iter("File"))

    def names(self, causality):
        return [name for name, variable in self.variables.items() if variable.get("causality") == causality]


class Instance:
    def __init__(self, fmu, start, guid=None):
        self.fmu = fmu
        self.logged = []
        self.callbacks = Callbacks(Logger(lambda *call: self.logged.append(call[2])))
        guid = guid or fmu.description.get("guid")
        self.handle = c.c_void_p(
            fmu.library.fmi2Instantiate(b"test", CO_SIMULATION, guid.encode(), b"", c.byref(self.callbacks), 0, 0))
        if self.handle:
            self.start(start)

    def start(self, time):
        self.do("SetupExperiment", 0, c.c_double(0), c.c_double(time), 0, c.c_double(0))
        self.do("EnterInitializationMode")
        self.do("ExitInitializationMode")

    def do(self, function, *arguments, expected=OK):
        status = getattr(self.fmu.library, "fmi2" + function)(self.handle, *arguments)
        assert status == expected, f"fmi2{function} gave {status}"

    def access(self, verb, name, value=0, expected=OK):
        variable = self.fmu.variables[name]
        cell = TYPES[variable[0].tag](value if variable[0].tag == "Real" else int(value))
        reference = c.c_uint(int(variable.get("valueReference")))
        self.do(verb + variable[0].tag, c.byref(reference), c.c_size_t(1), c.byref(cell), expected=expected)
        return cell.value

    def set(self, inputs):
        for name in self.fmu.names("input"):
            if name in inputs or self.fmu.variables[name][0].tag == "Boolean":
                self.access("Set", name, inputs.get(name, 0))

    def step(self, time, duration, expected=OK):
        self.do("DoStep", c.c_double(time), c.c_double(duration), 1, expected=expected)

    def outputs(self):
        return {name: self.access("Get", name) for name in self.fmu.names("output")}

    def serialized(self):
        state, size = c.c_void_p(), c.c_size_t()
        self.do("GetFMUstate", c.byref(state))
        self.do("SerializedFMUstateSize", state, c.byref(size))
        saved = c.create_string_buffer(size.value)
        self.do("SerializeFMUstate", state, saved, size)
        self.do("FreeFMUstate", c.byref(state))
        return saved.raw

    def restore(self, saved, expected=OK):
        state = c.c_void_p()
        self.do("DeSerializeFMUstate", saved, c.c_size_t(len(saved)), c.byref(state), expected=expected)
        if expected == OK:
            self.do("SetFMUstate", state)
            self.do("FreeFMUstate", c.byref(state))


def communication_steps(plan, step):
    duration = plan["step"] / plan["split"]
    for part in range(plan["split"]):
        inputs = plan["inputs"][step]
        held = {name: value for name, value in inputs.items() if name.endswith(".off")}
        yield plan["start"] + step * plan["step"] + part * duration, duration, inputs if part == 0 else held


def run_fleet(plan, fleet, steps):
    results = []
    for step in steps:
        for time, duration, inputs in communication_steps(plan, step):
            fleet.set(inputs)
            fleet.step(time, duration)
        results.append(fleet.outputs())
    return results


def check_fleet(plan, fmu):
    count = len(plan["inputs"])
    first, second = Instance(fmu, plan["start"]), Instance(fmu, 1000)
    results = run_fleet(plan, first, range(count // 2))
    saved = first.serialized()
    second.step(1000, 5 * plan["step"])
    results += run_fleet(plan, first, range(count // 2, count))

    second.restore(saved)
    assert run_fleet(plan, second, range(count // 2, count)) == results[count // 2:], "a restored state went another way"
    first.do("Reset")
    first.start(plan["start"])
    assert run_fleet(plan, first, range(3)) == results[:3], "a reset left something behind"

    second.restore(saved[:100] + bytes([saved[100] ^ 1]) + saved[101:], expected=ERROR)
    second.restore(saved[:-1], expected=ERROR)
    second.access("Set", fmu.names("output")[0], expected=ERROR)
    second.step(-5, plan["step"], expected=ERROR)
    assert second.logged == [ERROR] * 4 and not first.logged
    assert not Instance(fmu, 0, guid="{another}").handle
    for instance in first, second:
        instance.do("Terminate")
        fmu.library.fmi2FreeInstance(instance.handle)
    return results


def run_agents(plan, fmus, senders):
    agents = {number: Instance(fmu, plan["start"]) for number, fmu in enumerate(fmus, 1)}
    outputs = {number: agent.outputs() for number, agent in agents.items()}
    results = []
    for step in range(len(plan["inputs"])):
        for time, duration, inputs in communication_steps(plan, step):
            for number, agent in agents.items():
                own = {name.removeprefix(f"agent{number}."): value for name, value in inputs.items()}
                for slot, sender in enumerate(senders[number - 1], 1):
                    own |= {name.replace("message[", f"received{slot}["): value for name, value in outputs[sender].items()}
                agent.set(own)
                agent.step(time, duration)
            outputs = {number: agent.outputs() for number, agent in agents.items()}
        results.append({
            f"agent{number}.{name}": value
            for number in agents for name, value in outputs[number].items() if not name.startswith("message[")})
    return results


def main(plan_path, *paths):
    with open(plan_path) as file, tempfile.TemporaryDirectory() as folder:
        plan = json.load(file)
        fmus = [Fmu(path, os.path.join(folder, str(index))) for index, path in enumerate(paths)]
        json.dump(check_fleet(plan, fmus[0]) if len(fmus) == 1 else run_agents(plan, fmus, plan["senders"]), sys.stdout)


main(*sys.argv[1:])
