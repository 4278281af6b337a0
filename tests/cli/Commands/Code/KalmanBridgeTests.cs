using System.Text;
using System.Text.Json;
using EmbeddedObserver.Cli.Tests.Commands.Nodes;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Runtime;
using EmbeddedObserver.Runtime.Kalman;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Nodes.Status;
using static System.FormattableString;

namespace EmbeddedObserver.Cli.Tests.Commands.Code;

public class KalmanBridgeTests
{
    private const int Steps = 60;
    private const string Stm32 = "BOARD=board_stm32f405.c";

    private static readonly string TwoTrucks = TruckBench.Spec
        .Replace("agents = 5\ntopology", "agents = 2\ntopology", StringComparison.Ordinal)
        .Replace("[0.4, 0.5, 0.6, 0.7, 0.8]", "[0.4, 0.5]", StringComparison.Ordinal);

    [Fact]
    public void Behind_the_bridge_stepped_and_free_running_firmware_publish_what_a_node_in_process_does()
    {
        using var source = new TruckBench(TwoTrucks);
        var folder = source.Folder;
        var fleet = new FleetCode(source.Design, CompiledDesign.Compile(source.Design, Precision.Binary32));
        GeneratedCode.For(source.Design, Target.CortexM4).WriteTo(folder.Root);
        File.Copy(Checkout.PathOf("tests/cli/Commands/Code/truck_application.c"), folder.PathOf("truck.c"));
        folder.Write("drive.h", DriveInC());

        var inProcess = Drive(fleet, (code, options) => code.CreateNode(options));

        using (var board = new RunningMake(folder.Root, Stm32, "AGENT=2"))
        {
            var stepped = Drive(fleet, (code, options) => code.CreateBridge(new SerialAddress(board.Port), false, options));
            Assert.Equal(inProcess.Estimates, stepped.Estimates);
            Assert.Equal(HealthOf(inProcess.Status), HealthOf(stepped.Status));
        }

        using (var board = new RunningMake(folder.Root, Stm32, "AGENT=2", "APPLICATION=truck.c"))
        {
            var free = Drive(fleet, (code, options) => code.CreateBridge(new SerialAddress(board.Port), true, options));
            Assert.Equal(inProcess.Estimates, free.Estimates);
            Assert.Equal(inProcess.Status.Valid, free.Status.Valid);
        }

        Assert.Equal(1, JsonElement.Parse(inProcess.Estimates[^1]).GetProperty("neighbours").GetInt32());
    }

    [Fact]
    public void In_an_open_fleet_a_free_running_device_hears_any_agent_but_itself()
    {
        Assert.SkipUnless(PseudoTerminal.IsAvailable, "needs pseudo-terminals");
        using var cable = PseudoTerminal.Open();
        using var bench = new TruckBench();
        var open = bench.Compiled.DescribeKalman(2) with { IsOpen = true, ListensTo = [] };
        var code =
            new KalmanCode(open, bench.Compiled.CreateKalmanObserver(2).Shape, () => throw new InvalidOperationException());
        using var bridge = code.CreateBridge(new SerialAddress(cable.Path), isFreeRunning: true, bench.Lockstep);
        bridge.Start();
        bench.Probe.AwaitOnline(2);
        byte[] MessageOf(int sender) => [.. MessagePacket.Write(new byte[100], open.Fingerprint, sender, step: 10, [1, 2, 3])];

        bench.Probe.Send(bench.Probe.TopicsOf(2).Error, MessageOf(2));
        bench.Probe.Send(bench.Probe.TopicsOf(41).Error, MessageOf(40));
        bench.Probe.Send(bench.Probe.TopicsOf(77).Error, MessageOf(77));

        Assert.Equal(MessageOf(77), Assert.Single(cable.ReadPackets(1)));
        Assert.Equal(77, Assert.Single(bench.Probe.AwaitStatus(2, status => status.Neighbours!.Any()).Neighbours!).Agent);
    }

    /// <summary>What truck 2 publishes beside truck 1, which runs in this process.</summary>
    private static (List<string> Estimates, NodeStatus Status) Drive(
        FleetCode fleet, Func<AgentCode, NodeOptions, IHosted> create)
    {
        using var bench = new TruckBench(TwoTrucks);
        using var first = fleet.Of(1).CreateNode(bench.Lockstep);
        using var second = create(fleet.Of(2), bench.Lockstep);
        first.Start();
        second.Start();
        bench.Probe.AwaitOnline(1, 2);
        for (var step = 0; step < Steps; step++)
        {
            bench.Send(1, step, TruckDrive.Samples(1, step));
            bench.Send(2, step, TruckDrive.Samples(2, step));

            // A free-running device takes no message from beyond its next step, so truck 1 must not run ahead of it.
            bench.Probe.Await(bench.Probe.TopicsOf(2).Estimate, step + 1);
        }

        var estimates = bench.Probe.Await(bench.Probe.TopicsOf(2).Estimate, Steps);
        var lastStatus = bench.Probe.AwaitStatus(2, status => status.Step == Steps - 1);
        return (estimates.ConvertAll(estimate => estimate.GetRawText()), lastStatus);
    }

    private static string HealthOf(NodeStatus status) => JsonSerializer.Serialize(
        new { status.Valid, status.Problems, Sensors = status.Sensors!.Select(sensor => sensor with { Age = null }) });

    private static string DriveInC()
    {
        var text = new StringBuilder($"#define DRIVE_STEPS {Steps}\nstatic const row_t DRIVE[] =\n{{\n");
        for (var step = 0; step < Steps; step++)
        {
            foreach (var (sensor, other, time, values) in TruckDrive.Samples(2, step))
            {
                var literals = string.Join(", ", values.Select(value => Invariant($"{(float)value:E9}f")));
                var taken = Math.Round(time / TruckDrive.SampleTime);
                text.AppendLine(Invariant($"{{{step}, {sensor}, {other}, {taken}, {values.Length}, {{{literals}}}}},"));
            }
        }

        return text.Append("};\n").ToString();
    }
}
