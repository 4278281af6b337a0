using EmbeddedObserver.Cli.Tests.Commands.Nodes;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Hil.Observers.FixedGain;

namespace EmbeddedObserver.Cli.Tests.Commands.Code;

public class FirmwareFleetTests
{
    private const int Steps = 150;
    private const int Firmware = 3;

    [Fact]
    public void One_firmware_node_and_four_CSharp_nodes_give_the_exact_estimates_of_that_fleet_in_memory()
    {
        Require.Linux();
        Array.ForEach(["make", "arm-none-eabi-gcc", "qemu-system-arm"], name => Require.Program(name));
        using var bench = new Bench(TestFleet.Platoon);
        var (fleet, agents) = (bench.Fleet, Enumerable.Range(1, 5).ToList());
        var board = bench.Keep(EmulatedBoard.Start(EmulatedBoard.Build(fleet.Design, Firmware, bench.Folder.PathOf("firmware"))));
        string[] lockstep = ["--clock", "sensor", "--deadline", "60"];
        bench.Launch("1,2,4,5", lockstep);
        bench.Keep(new EobsProcess(
            bench.Folder, ["bridge", "design.json", "--agent", $"{Firmware}", "--device", $"serial:{board.SerialPort}",
                "--broker", bench.Url, .. lockstep]));
        bench.Probe.AwaitOnline(agents);

        // The step number wraps around, and for the last third the firmware has only its neighbours to go by.
        var drive = fleet.Drive(Steps, first: uint.MaxValue - 50L);
        drive[100..].ForEach(samples => samples.Y[Firmware][0] = double.NaN);

        // The firmware passes its gap sample on in float, so it is given one that float holds exactly.
        drive.ForEach(samples => samples.ZOfAgent(Firmware)[0] = (float)samples.ZOfAgent(Firmware)[0]);
        agents.ForEach(agent => bench.Probe.Feed(agent, drive));

        var actual = agents.Select(agent => bench.Probe.States(agent, Steps)).ToList();
        var inFloat = CompiledDesign.Compile(fleet.Design, Precision.Binary32);
        var expected = new MemoryFleet(
            fleet.Layout, agent => (agent == Firmware ? inFloat : fleet.Compiled).CreateObserver(agent), fleet.Compiled.Describe);
        foreach (var (step, samples) in drive.Index())
        {
            expected.Step(samples);
            Assert.Equal(expected.Estimates.Values, actual.SelectMany(states => states[step]));
        }

        Assert.Equal((2.0 * (Steps - 1)) - (9.5 * (Firmware - 1)), actual[Firmware - 1][^1][0], tolerance: 0.5);
    }
}
