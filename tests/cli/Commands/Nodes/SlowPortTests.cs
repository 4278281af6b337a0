using System.Diagnostics;
using System.Globalization;
using System.Text;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

/// <summary>Commands on a port that cannot take them all, with either driver. Command k is a line of 40 bytes.</summary>
public sealed class SlowPortTests : ISerialReceiver, IDisposable
{
    private const int LineLength = 40;

    private readonly Stack<IDisposable> opened = new();
    private readonly PseudoTerminal cable;

    public SlowPortTests()
    {
        Assert.SkipUnless(PseudoTerminal.IsAvailable, "needs pseudo-terminals");
        cable = PseudoTerminal.Open();
        opened.Push(cable);
    }

    Counters ISerialReceiver.Counters { get; } = new();

    void ISerialReceiver.Receive(ReadOnlySpan<byte> piece)
    {
    }

    public void Dispose()
    {
        while (opened.TryPop(out var resource))
        {
            resource.Dispose();
        }
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void No_more_is_written_than_the_baud_rate_carries_and_the_rest_is_counted(bool portable, bool isLockstep)
    {
        // 9,600 baud carry 24 lines a second. In lockstep each command also counts as its step of a millisecond.
        var writer = Writer(9600, portable, sampleTime: 0.001, isLockstep);
        var clock = Stopwatch.StartNew();
        for (var k = 0; k < 200; k++)
        {
            writer.Send(Line(k));
            Thread.Sleep(1);
        }

        var received = Received(writer, sent: 200);
        Assert.InRange(received.Count, 1, 2 + 24 * (clock.Elapsed.TotalSeconds + (isLockstep ? 0.2 : 0)));
        Assert.Equal(received.Order(), received);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_port_that_nobody_reads_holds_no_step_up_and_never_gets_half_a_line(bool portable)
    {
        // The driver's buffer is no multiple of a line, so one is cut in two when it fills.
        var writer = Writer(4_000_000, portable, sampleTime: 1, isLockstep: true);
        var sent = 0;
        while (writer.Problem is null && sent < 100_000)
        {
            writer.Send(Line(sent++));
        }

        Assert.Contains("commands were skipped", writer.Problem, StringComparison.Ordinal);
        var received = Received(writer, sent);
        Assert.Equal(received.Order(), received);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_burst_in_lockstep_that_the_baud_rate_could_carry_in_real_time_loses_nothing(bool portable)
    {
        var writer = Writer(9600, portable, sampleTime: 0.1, isLockstep: true);
        for (var k = 0; k < 100; k++)
        {
            writer.Send(Line(k));
        }

        Assert.Equal(Enumerable.Range(0, 100), Received(writer, sent: 100));
    }

    // A command frame of one input has 35 bytes, which is 3,500 baud at 10 Hz.
    [Theory]
    [InlineData(2400, "2400 baud is too slow for commands of about 35 bytes every 0.1 s; set baud=9600")]
    [InlineData(4800, null)]
    public void A_node_warns_before_its_first_step_when_the_baud_rate_cannot_carry_its_commands(int baud, string? warning)
    {
        using var bench = new Bench(TestFleet.Controlled);
        var node = bench.Start(1, bench.Alone with { Sensors = [SensorOptions.Frames(new SerialAddress(cable.Path, baud))] });
        var problem = node.Status().Problems!.GetValueOrDefault("commands 1");
        Assert.Equal(warning, problem?[$"{cable.Path}: ".Length..].Split(" or more")[0]);
        Assert.Equal(0, node.Status().Sensors![0].SkippedCommands);
    }

    private static byte[] Line(int k) => Encoding.ASCII.GetBytes(k.ToString("D39", CultureInfo.InvariantCulture) + "\n");

    private CommandWriter Writer(int baud, bool portable, double sampleTime, bool isLockstep)
    {
        var line = new SerialLine(new SerialAddress(cable.Path, baud, portable), StreamSplitter.ForLines(100), this);
        opened.Push(line);
        line.Start();
        var writer = new CommandWriter(line, sampleTime, isLockstep);
        opened.Push(writer);
        return writer;
    }

    /// <summary>The numbers of the commands that came, once each has come whole or been counted as skipped.</summary>
    private List<int> Received(CommandWriter writer, int sent)
    {
        var bytes = cable.ReadUntil(read => read.Count >= LineLength * (sent - writer.Skipped));
        var lines = Encoding.ASCII.GetString(bytes).Split('\n')[..^1];
        Assert.Equal(sent, lines.Length + writer.Skipped);
        Assert.All(lines, line => Assert.Equal(LineLength - 1, line.Length));
        return [.. lines.Select(line => int.Parse(line, CultureInfo.InvariantCulture))];
    }
}
