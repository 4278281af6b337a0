using System.Collections.Concurrent;
using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Runtime;
using EmbeddedObserver.Runtime.FixedGain;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Cli.Tests.Commands.Nodes;

/// <summary>
/// A variant of the platoon example, designed and compiled once, with a simulated drive and what the fleet makes of it in memory.
/// </summary>
internal sealed class TestFleet
{
    private static readonly ConcurrentDictionary<string, Lazy<TestFleet>> Made = new();

    private TestFleet(string spec)
    {
        Design = ObserverDesigner.Design(SpecReader.Parse(spec, "platoon.toml"));
        (Compiled, Layout) = (CompiledDesign.Compile(Design), new FixedGainLayout(Design.Spec));
    }

    public static TestFleet Platoon => Of(Example("platoon.toml"));

    public static TestFleet Ungated => Of(Example("platoon.toml", "gate_sigma = 5", "gate_sigma = inf"));

    public static TestFleet WithoutRadar => Of(Example("platoon.toml", "relative_sensing = true", "relative_sensing = false"));

    /// <summary>With a delay of two steps.</summary>
    public static TestFleet Delayed => Of(Example("platoon.toml", "delay_steps = 0", "delay_steps = 2"));

    /// <summary>With a step of 20 ms, for tests in real time.</summary>
    public static TestFleet Fast =>
        Of(Example("platoon.toml", "sample_time = 0.1", "sample_time = 0.02").Replace("delay_steps = 0", "delay_steps = 2"));

    /// <summary>With a position sensor so precise that L is high.</summary>
    public static TestFleet Precise => Of(Example("platoon.toml", "[1.5]", "[0.01]"));

    public static TestFleet Controlled => Of(Example("platoon-control.toml"));

    public FixedGainDesign Design { get; }

    public CompiledDesign Compiled { get; }

    public FixedGainLayout Layout { get; }

    public string Name => Design.Spec.Name;

    public AgentCode CodeOf(int agent) => new FleetCode(Design, Compiled).Of(agent);

    public ObserverShape ShapeOf(int agent) => Compiled.CreateObserver(agent).Shape;

    public string Save(TempFolder folder) => folder.Write("design.json", DesignFile.ToJson(Design));

    /// <summary>Cars 9.5 m apart at 20 m/s, with seeded errors in the position and gap samples.</summary>
    public List<FleetSamples> Drive(int steps, long first = 0)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, steps).Select(index =>
        {
            var samples = new FleetSamples(Layout) { Time = (first + index) * Design.Spec.SampleTime };
            var travelled = 20 * index * Design.Spec.SampleTime;
            for (var agent = 1; agent <= Layout.Agents; agent++)
            {
                samples.Y[agent][0] = travelled - 9.5 * (agent - 1) + random.NextDouble() - 0.5;
                samples.ZOfAgent(agent)[0] = agent > 1 ? -9.5 + 0.1 * (random.NextDouble() - 0.5) : double.NaN;
            }

            new double[] { travelled, 20, 0, 0 }.AsSpan().TryCopyTo(samples.Reference);
            return samples;
        })];
    }

    public Sample SampleOf(FleetSamples samples, int agent)
    {
        var shape = new ObserverShape(Layout.States, Layout.Outputs, Layout.Inputs, Layout.Degree(agent), Design.Spec.DelaySteps);
        var sample = new Sample(shape);
        samples.CopyTo(sample, agent, withReference: true);
        return sample;
    }

    /// <summary>Per agent from index 0, each step's estimate and then its command, if any.</summary>
    public List<double[]>[] InMemory(IEnumerable<FleetSamples> drive, int running = int.MaxValue)
    {
        var conditions = new Conditions(Layout);
        conditions.Down.AsSpan(Math.Min(running, Layout.Agents)).Fill(true);
        var fleet = new MemoryFleet(Layout, Compiled.CreateObserver, Compiled.Describe, conditions);
        var results = Enumerable.Range(0, Layout.Agents).Select(_ => new List<double[]>()).ToArray();
        foreach (var samples in drive)
        {
            fleet.Step(samples);
            for (var agent = 1; agent <= Layout.Agents; agent++)
            {
                results[agent - 1].Add([.. fleet.Estimates[agent], .. Design.Controller is null ? [] : fleet.Commands[agent]]);
            }
        }

        return results;
    }

    private static string Example(string name, string from = "name", string to = "name") =>
        File.ReadAllText(Checkout.Example(name)) is var text && text.Contains(from)
            ? text.Replace(from, to)
            : throw new KeyNotFoundException(from);

    private static TestFleet Of(string spec) => Made.GetOrAdd(spec, _ => new Lazy<TestFleet>(() => new TestFleet(spec))).Value;
}
