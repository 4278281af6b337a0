using System.Collections.Concurrent;
using System.Text;
using System.Text.Json;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Hil.Devices;
using EmbeddedObserver.Runtime.Kalman;
using EmbeddedObserver.Runtime.Network.Mqtt;
using EmbeddedObserver.Runtime.Network.Serial;
using EmbeddedObserver.Runtime.Nodes;
using EmbeddedObserver.Runtime.Nodes.Launch;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

/// <summary>A broker in this process, a probe, and nodes of a variant of examples/trucks.toml, all ended with the test.</summary>
internal sealed class TruckBench : IDisposable
{
    private static readonly ConcurrentDictionary<string, Lazy<(KalmanDesign, CompiledDesign)>> Made = new();

    private readonly EmbeddedBroker broker = new();
    private readonly Dictionary<int, Node> nodes = [];
    private readonly SampleList list = new();
    private readonly SampleWriter writer;

    public TruckBench(string? spec = null)
    {
        (Design, Compiled) = Compile(spec ?? Spec);
        Probe = new BrokerProbe(Design.Spec.Name, BrokerOptions.Parse(Url));
        writer = new SampleWriter(Compiled.DescribeKalman(1) with { Agent = 0 });
    }

    public static string Spec { get; } = File.ReadAllText(Checkout.Example("trucks.toml"));

    public KalmanDesign Design { get; }

    public CompiledDesign Compiled { get; }

    public BrokerProbe Probe { get; }

    public TempFolder Folder { get; } = new();

    public string Url => broker.Url;

    /// <summary>The deadline is one that only a hang reaches.</summary>
    public NodeOptions Lockstep =>
        new() { Broker = BrokerOptions.Parse(Url), Clock = ClockKind.Sensor, Deadline = 60, StatusPeriod = 0.1 };

    /// <summary>Returns once it is online. A newcomer to an open fleet may bring a spec of its own.</summary>
    public Node Start(int truck, NodeOptions options, string? spec = null)
    {
        var (design, compiled) = spec is null ? (Design, Compiled) : Compile(spec);
        var node = nodes[truck] = new FleetCode(design, compiled).Of(truck).CreateNode(options);
        node.Start();
        Probe.AwaitOnline(truck);
        return node;
    }

    public void Stop(int truck) => nodes[truck].Dispose();

    /// <summary>Sends one step's samples as a list on the truck's topic, or as a frame on its cable.</summary>
    public void Send(int truck, long step, IEnumerable<TruckSample> samples, ISerialPort? cable = null)
    {
        list.Clear();
        foreach (var sample in samples)
        {
            list.Add(sample.Sensor, sample.Other, sample.Time, sample.Values, []);
        }

        if (cable is null)
        {
            Probe.Send(Probe.TopicsOf(truck).Sensor, writer.Json(step / 100.0, list));
        }
        else
        {
            cable.SendFrame(writer.Packet(step / 100.0, list));
        }
    }

    /// <summary>Takes the trucks through the steps of the drive, ten at a time, so that the broker is never flooded.</summary>
    public void Drive(int[] trucks, int from, int to, Func<int, int, IEnumerable<TruckSample>>? samples = null)
    {
        foreach (var steps in Enumerable.Range(from, to - from).Chunk(10))
        {
            foreach (var step in steps)
            {
                Array.ForEach(
                    trucks, truck => Send(truck, step, samples?.Invoke(truck, step) ?? TruckDrive.Samples(truck, step)));
            }

            Eventually.True(
                () => trucks.All(truck => nodes[truck].Loop.Statistics is { Count: > 0 } done && done.Step >= steps[^1]));
        }
    }

    /// <summary>The truck's estimate of a step, once it has been published.</summary>
    public JsonElement Estimate(int truck, long step)
    {
        var start = Encoding.UTF8.GetBytes($"{{\"step\":{step},");
        byte[]? found = null;
        Eventually.True(
            () => (found =
                Probe.On(Probe.TopicsOf(truck).Estimate).LastOrDefault(one => one.AsSpan().StartsWith(start))) is not null);
        return JsonElement.Parse(found);
    }

    public void Dispose()
    {
        NodeHost.End([.. nodes.Values]);
        writer.Dispose();
        Probe.Dispose();
        broker.Dispose();
        Folder.Dispose();
    }

    private static (KalmanDesign, CompiledDesign) Compile(string spec) => Made.GetOrAdd(spec, _ => new(() =>
    {
        var design = new KalmanDesign(KalmanSpecReader.Parse(spec));
        return (design, CompiledDesign.Compile(design));
    })).Value;
}
