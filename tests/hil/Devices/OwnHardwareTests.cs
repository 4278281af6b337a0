using EmbeddedObserver.Designer;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Tests.Devices;

/// <summary>A node that the test starts stands in for the user's hardware.</summary>
public sealed class OwnHardwareTests
{
    private const string Hardware = "warm_up = 0\ndevice = [{ kind = 'mqtt', agents = 2 }]\n";

    [Fact]
    public void A_node_that_connects_where_the_rig_says_is_tested_like_any_other()
    {
        var scenario = Bench.Platoon.Read(Hardware + "duration = 5\nfault = [{ kind = 'loss', probability = 0.3 }]");

        var estimates = WithHardware(null, options => Bench.Platoon.Estimates(scenario, options));

        Assert.Equal(Bench.Platoon.Estimates(scenario.On(DeviceKind.Memory)), estimates);
    }

    [Fact]
    public void A_slow_answer_in_lockstep_is_used_and_counted_as_a_missed_deadline()
    {
        var scenario = Bench.Platoon.Read(Hardware + """
            duration = 2
            expect = [{ kind = "missed-deadlines", agents = 2, from = 1, to = 1.2, at_most = 1 }]
            """);

        var result = WithHardware(
            (step, _) => Thread.Sleep(step is 10 or 11 ? 100 : 0), options => Bench.Platoon.Run(scenario, options));

        Assert.Equal((false, 2), (result.Record.Verdicts[1].Passed, result.Record.Verdicts[1].Measured));
        Assert.Equal(20, result.Record.Errors[0].State(0, agent: 2).Count);
    }

    [Theory]
    [InlineData("rig = { timeout = 5 }", "did not answer the sample of 0.5 s within 5 s", 5)]
    [InlineData("rig = { pacing = 'real-time' }", "gave no answer in time from ", 20)]
    public void A_device_that_hangs_fails_the_run_by_name_and_what_came_before_is_kept(string rig, string cause, int steps)
    {
        using var released = new ManualResetEventSlim();
        var scenario = Bench.Platoon.Read(
            $"{Hardware}duration = 2\n{rig}\nexpect = [{{ kind = 'error', state = 'speed', rms = 99 }}]");

        var record = WithHardware((step, _) => released.Wait(step == 5 ? 60_000 : 0),
            options => Bench.Platoon.Run(scenario, options)).Record;
        released.Set();

        Assert.False(record.Verdicts[0].Passed);
        Assert.Contains("agent 2 (hardware on the broker)", record.Verdicts[0].Detail);
        Assert.Contains(cause, record.Verdicts[0].Detail);
        Assert.Equal(steps, record.Steps);
    }

    [Fact]
    public void A_serial_device_that_never_speaks_fails_the_run_and_an_absent_port_is_named()
    {
        Assert.SkipUnless(PseudoTerminal.IsAvailable, "needs pseudo-terminals");
        using var terminal = PseudoTerminal.Open();
        string Verdict(string port) =>
            Bench.Platoon.Run($"duration = 1\nrig.timeout = 1\ndevice = [{{ kind = 'serial', agents = 1, port = '{port}' }}]")
                .Record.Verdicts[0].Detail;

        Assert.EndsWith($"did not come online within 1 s: {terminal.Path}: the device does not answer", Verdict(terminal.Path));
        Assert.Contains("/dev/ttyAbsent: ", Verdict("/dev/ttyAbsent"));
    }

    [Fact]
    public void Many_runs_end_with_the_first_in_which_a_device_is_silent()
    {
        var result = Bench.Platoon.Run(Hardware + "duration = 1\nrig.timeout = 1", runs: 50);

        Assert.Equal((false, 1), (result.Record.Passed, result.MonteCarlo.Runs.Count));
    }

    [Fact]
    public void The_rig_does_not_take_the_place_of_a_node_that_is_running_on_an_outside_broker()
    {
        using var broker = new EmbeddedBroker();
        using var live = StartNode(broker.Url, null);
        Assert.True(SpinWait.SpinUntil(() => live.Link.IsConnected, 60_000));
        var options = new RigOptions { Broker = _ => BrokerOptions.Parse(broker.Url) };

        var refusal = Assert.Throws<InputException>(
            () => Bench.Platoon.Run(Bench.Platoon.Read("duration = 1").On(DeviceKind.Node), options));

        Assert.StartsWith("agent 2 of platoon is already online", refusal.Message);
    }

    private static T WithHardware<T>(Action<long, StepResult>? onStep, Func<RigOptions, T> run)
    {
        Node? node = null;
        try
        {
            return run(new RigOptions { Notice = notice => node = StartNode(notice.Split(' ')[^1], onStep) });
        }
        finally
        {
            node?.Dispose();
        }
    }

    private static Node StartNode(string url, Action<long, StepResult>? onStep)
    {
        var node = FixedGainCode.CreateNode(
            Bench.Platoon.Compiled.CreateObserver(2), Bench.Platoon.Compiled.Describe(2),
            new NodeOptions { Broker = BrokerOptions.Parse(url), Clock = ClockKind.Sensor, Deadline = 60, OnStep = onStep });
        node.Start();
        return node;
    }
}
