using System.Runtime.InteropServices;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Nodes.Recordings;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

/// <summary>A broker, a probe and whatever else a test starts, all ended with the test.</summary>
internal sealed class Bench : IDisposable
{
    private readonly Stack<IDisposable> started = new();

    /// <summary>With a broker inside this process, which needs nothing installed.</summary>
    public Bench(TestFleet fleet)
        : this(fleet, bench => bench.Keep(new EmbeddedBroker()).Url)
    {
    }

    private Bench(TestFleet fleet, Func<Bench, string> startBroker)
    {
        (Fleet, Folder) = (fleet, Keep(new TempFolder()));
        Url = startBroker(this);
        Probe = Keep(new Probe(fleet, Url));
    }

    public TestFleet Fleet { get; }

    public TempFolder Folder { get; }

    public string Url { get; }

    public Probe Probe { get; }

    public Mosquitto Broker { get; private set; } = null!;

    /// <summary>The deadline is one that only a hang reaches.</summary>
    public NodeOptions Lockstep =>
        new() { Broker = BrokerOptions.Parse(Url), Clock = ClockKind.Sensor, Deadline = 60, StatusPeriod = 0.1 };

    /// <summary>For a node none of whose neighbours runs.</summary>
    public NodeOptions Alone => Lockstep with { Deadline = 0 };

    public NodeOptions RealTime => Lockstep with { Clock = ClockKind.System, Deadline = null };

    public static Bench WithMosquitto(Func<TestFleet> fleet, bool running = true)
    {
        Require.Linux();
        var program = Require.Program("mosquitto");
        return new Bench(fleet(), bench =>
        {
            bench.Broker = bench.Keep(new Mosquitto(program));
            return (running ? bench.Broker.Start() : bench.Broker).Url;
        });
    }

    public T Keep<T>(T resource)
        where T : IDisposable
    {
        started.Push(resource);
        return resource;
    }

    public PseudoTerminal Cable()
    {
        Assert.SkipUnless(PseudoTerminal.IsAvailable, "needs pseudo-terminals");
        return Keep(PseudoTerminal.Open());
    }

    /// <summary>Returns once it is online.</summary>
    public Node Start(int agent, NodeOptions options) =>
        Start(agent, FixedGainCode.CreateNode(Fleet.Compiled.CreateObserver(agent), Fleet.Compiled.Describe(agent), options));

    public T Start<T>(int agent, T hosted)
        where T : IHosted
    {
        Keep(hosted).Start();
        Probe.AwaitOnline(agent);
        return hosted;
    }

    /// <summary><c>eobs node</c> as a process of its own.</summary>
    public EobsProcess Launch(string agents, params string[] flags) =>
        Keep(new EobsProcess(
            Folder, ["node", Fleet.Save(Folder), "--agent", agents, "--broker", Url, "--status-period", "0.1", .. flags]));

    /// <summary>The values of each step record, the sample's first, once the file holds so many.</summary>
    public List<double[]> AwaitRecorded(string name, int count)
    {
        var (path, steps) = (Folder.PathOf(name), new List<double[]>());
        Eventually.True(() => Recording.IsRecording(path));
        Eventually.True(() =>
        {
            steps.Clear();
            using var file = Recording.OpenRead(path);
            for (var reader = new RecordingReader(file, path); reader.Next(out var kind, out var body);)
            {
                if (kind == RecordKind.Step)
                {
                    steps.Add([.. MemoryMarshal.Cast<byte, double>(body[17..])]);
                }
            }

            return steps.Count >= count;
        });
        return steps;
    }

    public void Dispose()
    {
        while (started.TryPop(out var resource))
        {
            resource.Dispose();
        }
    }
}
