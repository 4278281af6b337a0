using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

public sealed class TermiosDriverTests() : SerialDriverTests(portable: false, typeof(TermiosPort));

public sealed class PortableDriverTests() : SerialDriverTests(portable: true, typeof(PortablePort));

/// <summary>What both drivers must do, on a pseudo-terminal.</summary>
public abstract class SerialDriverTests
{
    private readonly bool portable;
    private readonly Type driver;

    protected SerialDriverTests(bool portable, Type driver)
    {
        Assert.SkipUnless(PseudoTerminal.IsAvailable, "needs pseudo-terminals");
        (this.portable, this.driver) = (portable, driver);
    }

    [Fact]
    public void Every_byte_value_passes_unchanged_in_both_directions_without_an_echo()
    {
        using var cable = PseudoTerminal.Open();
        using var port = Address(cable.Path).Open();
        byte[] bytes = [.. Enumerable.Range(0, 1024).Select(value => (byte)value)];
        Assert.IsType(driver, port);
        Assert.True(cable.Write(bytes, 60_000));
        Assert.Equal(bytes, port.ReadUntil(read => read.Count >= bytes.Length));
        Assert.True(port.Write([.. bytes.Reverse()], 60_000));
        Assert.Equal(bytes.Reverse(), cable.ReadUntil(read => read.Count >= bytes.Length));
    }

    [Fact]
    public void The_port_is_set_raw_at_the_baud_rate()
    {
        using var cable = PseudoTerminal.Open();
        ExternalProgram.Run(Require.Program("stty"), ["-F", cable.Path, "sane"]);
        using var port = (Address(cable.Path) with { Baud = 460_800 }).Open();
        var settings = ExternalProgram.Run("stty", ["-a", "-F", cable.Path]);

        // System.IO.Ports opens the port exclusively, which only root may override.
        Assert.SkipWhen(settings.ExitCode != 0 && portable, "stty cannot open the port");
        Assert.Subset(settings.Output.Split([' ', '\n']).ToHashSet(),
            new HashSet<string> { "460800", "cs8", "-echo", "-icanon", "-icrnl", "-ixon", "-opost" });
    }

    [Fact]
    public void A_read_of_a_quiet_port_returns_nothing_and_a_write_to_a_full_one_gives_up()
    {
        using var cable = PseudoTerminal.Open();
        using var port = Address(cable.Path).Open();
        Assert.Equal(0, port.Read(new byte[16]));
        Assert.True(port.Write(new byte[4 << 20], 10));
        Assert.False(port.Write([1], 10));
        Assert.False(port.IsDrained());
    }

    [Fact]
    public void A_write_that_does_not_fit_is_finished_before_any_other()
    {
        using var cable = PseudoTerminal.Open();
        using var port = Address(cable.Path).Open();
        byte[] bytes = [.. Enumerable.Range(0, 200_000).Select(value => (byte)(value % 251))];
        Assert.True(port.Write(bytes, 0));
        Assert.False(port.Write([255], 0));
        Assert.Equal(bytes, cable.ReadUntil(read => port.IsDrained() && read.Count >= bytes.Length));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_port_that_is_open_is_refused_to_either_driver_until_it_is_closed(bool secondIsPortable)
    {
        using var cable = PseudoTerminal.Open();
        var second = new SerialAddress(cable.Path, Portable: secondIsPortable);
        using (Address(cable.Path).Open())
        {
            Assert.Contains("in use by another node", Assert.Throws<IOException>(second.Open).Message, StringComparison.Ordinal);
        }

        Eventually.True(() => Record.Exception(() => second.Open().Dispose()) is null);
    }

    [Fact]
    public void A_device_that_goes_fails_the_read_and_the_port_still_closes()
    {
        var cable = PseudoTerminal.Open();
        using var port = Address(cable.Path).Open();
        cable.Dispose();
        Assert.Throws<IOException>(() => port.ReadUntil(_ => false));
    }

    [Fact]
    public void What_is_no_serial_port_is_refused()
    {
        using var folder = new TempFolder();
        Assert.Throws<IOException>(() => Address(folder.PathOf("absent")).Open());
        Assert.Throws<IOException>(() => Address(folder.Write("file", "text")).Open());
    }

    [Fact]
    public void Frames_among_noise_give_a_node_the_exact_estimates()
    {
        using var bench = new Bench(TestFleet.Platoon);
        var (cable, drive) = (bench.Cable(), bench.Fleet.Drive(200));
        bench.Start(1, bench.Alone with { Sensors = [SensorOptions.Frames(Address(cable.Path))] });
        var codec = new PacketCodec(bench.Fleet.Compiled.Describe(1) with { Agent = 0, Fingerprint = 0 }, bench.Fleet.ShapeOf(1));
        foreach (var (step, samples) in drive.Index())
        {
            cable.Print(step % 50 == 0 ? "watchdog reset\r\n" : "");
            var packet = codec.WriteSample(0, bench.Fleet.SampleOf(samples, 1)).ToArray();
            if (step == 70)
            {
                (packet[36], samples.Y[1][0]) = ((byte)(packet[36] ^ 4), double.NaN);
            }

            cable.SendFrame(packet);
        }

        Assert.Equal(bench.Fleet.InMemory(drive, running: 1)[0], bench.Probe.States(1, 200));
        Assert.Equal(5, bench.Probe.AwaitStatus(1, status => status.Step == 199).Counters!["corrupt"]);
    }

    private SerialAddress Address(string path) => new(path, Portable: portable);
}
