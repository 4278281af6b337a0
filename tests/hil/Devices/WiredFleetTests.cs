using System.Net;
using System.Net.Sockets;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Runtime.Network.Mqtt;

namespace EmbeddedObserver.Hil.Tests.Devices;

public sealed class WiredFleetTests
{
    private const string Drive = "duration = 12\nwarm_up = 6\nplant.kind = 'vehicles'\nleader.kind = 'wave'\n";

    private const string EveryLinkFault = """
        fault = [
          { kind = "loss", probability = 0.1 },
          { kind = "burst-loss", probability = 0.1, burst_time = 0.5 },
          { kind = "delay", jitter = 0.2, from = 1, to = 3 },
          { kind = "reorder", probability = 0.2, from = 7 },
          { kind = "partition", agents = [1, 2], from = 3, to = 4 },
          { kind = "broker-restart", from = 4.5, to = 6.5 },
          { kind = "kill", agents = [4], from = 8, to = 9 },
          { kind = "corrupt-serial", probability = 0.1 },
        ]

        """;

    [Theory]
    [InlineData("serial")]
    [InlineData("mqtt")]
    public void Nodes_give_the_estimates_of_the_code_in_memory_bit_for_bit(string sensor)
    {
        var scenario = Bench.Platoon.Read(Drive + $"device = [{{ kind = 'node', sensor = '{sensor}', agents = [1, 2, 3, 5] }}]");

        Assert.Equal(Bench.Platoon.Estimates(scenario.On(DeviceKind.Memory)), Bench.Platoon.Estimates(scenario));
    }

    [Theory]
    [InlineData("platoon")]
    [InlineData("delayed")]
    [InlineData("controlled")]
    public void They_still_do_under_every_link_fault(string name)
    {
        Assert.SkipUnless(PseudoTerminal.IsAvailable, "needs pseudo-terminals");
        var bench = name switch { "platoon" => Bench.Platoon, "delayed" => Bench.DelayedPlatoon, _ => Bench.Controlled };
        var scenario = bench.Read(Drive + EveryLinkFault);

        Assert.Equal(bench.Estimates(scenario), bench.Estimates(scenario.On(DeviceKind.Node)));
    }

    [Fact]
    public void The_links_of_nodes_are_counted_as_those_in_memory()
    {
        Assert.SkipUnless(PseudoTerminal.IsAvailable, "needs pseudo-terminals");
        var scenario = Bench.Platoon.Read(Drive + EveryLinkFault);

        Assert.Equal(Bench.Platoon.Run(scenario).Record.Links, Bench.Platoon.Run(scenario.On(DeviceKind.Node)).Record.Links);
    }

    [Fact]
    public void Nodes_whose_samples_come_through_the_broker_bridge_its_restart_with_their_model()
    {
        const string Restart = "fault = [{ kind = 'broker-restart', from = 3, to = 8 }";
        var wired = Bench.DelayedPlatoon.Read($"{Drive}{Restart}]\ndevice = [{{ kind = 'node', sensor = 'mqtt' }}]");
        var memory = Bench.DelayedPlatoon.Read(
            $"{Drive}{Restart}, {{ kind = 'corrupt-serial', probability = 1, from = 3, to = 8 }}]");

        var (expected, actual) = (Bench.DelayedPlatoon.Estimates(memory), Bench.DelayedPlatoon.Estimates(wired));
        Assert.All(actual[(30 * 15)..(80 * 15)], estimate => Assert.True(double.IsNaN(estimate)));
        Assert.Equal(expected[(80 * 15)..], actual[(80 * 15)..]);
    }

    [Fact]
    public void Commands_over_MQTT_drive_the_line_as_those_in_memory_do()
    {
        var scenario = Bench.Controlled.Read(Drive + "device = [{ kind = 'node', sensor = 'mqtt' }]");

        Assert.Equal(Bench.Controlled.Estimates(scenario.On(DeviceKind.Memory)), Bench.Controlled.Estimates(scenario));
    }

    [Fact]
    public void Firmware_in_QEMU_drives_its_car_as_the_code_in_memory_does_and_survives_a_kill()
    {
        Require.Linux();
        Require.Program("arm-none-eabi-gcc");
        Require.Program("qemu-system-arm");
        var scenario = Bench.Controlled.Read(
            Drive + "device = [{ kind = 'qemu', agents = 3 }]\nrig.timeout = 120\n" +
            "fault = [{ kind = 'kill', agents = 3, from = 2, to = 3 }]");

        var (expected, actual) =
            (Bench.Controlled.Estimates(scenario.On(DeviceKind.Memory)), Bench.Controlled.Estimates(scenario));

        // The firmware computes in single precision.
        Assert.Equal(expected, actual, (a, b) => a.Equals(b) || Math.Abs(a - b) < 0.01);
        Assert.NotEqual(expected, actual);
    }

    [Fact]
    public void A_run_leaves_its_port_free_even_when_it_is_cancelled()
    {
        var options = new RigOptions { Listen = new IPEndPoint(IPAddress.Loopback, 0) };
        using var cancel = new CancellationTokenSource();
        var scenario = Bench.Platoon.Read("duration = 1000").On(DeviceKind.Node);

        Assert.ThrowsAny<OperationCanceledException>(
            () => Rig.Run(scenario, Bench.Platoon.Compiled, options, (_, _, _) => cancel.Cancel(), cancel.Token));

        using var client = new TcpClient();
        Assert.NotEqual(0, options.Listen.Port);
        Assert.Throws<SocketException>(() => client.Connect(options.Listen));
    }

    [Fact]
    public void An_outside_broker_carries_a_run_but_no_link_faults()
    {
        using var broker = new EmbeddedBroker();
        var options = new RigOptions { Broker = _ => BrokerOptions.Parse(broker.Url) };
        var scenario = Bench.Platoon.Read(Drive);
        var lossy = Bench.Platoon.Read(Drive + "fault = [{ kind = 'loss', probability = 0.1 }]").On(DeviceKind.Node);

        Assert.Equal(IPAddress.Loopback, broker.EndPoint.Address);
        Assert.Equal(Bench.Platoon.Estimates(scenario), Bench.Platoon.Estimates(scenario.On(DeviceKind.Node), options));
        Assert.Contains(
            "needs the embedded broker", Assert.Throws<InputException>(() => Bench.Platoon.Run(lossy, options)).Message);
    }
}
