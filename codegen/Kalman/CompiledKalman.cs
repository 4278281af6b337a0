using System.Reflection;
using EmbeddedObserver.Codegen.Kalman.Model;
using EmbeddedObserver.Codegen.Kalman.Spelling;
using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Kalman;

/// <summary>A Kalman design's generated C#, compiled in memory, and its baselines. It may be shared between threads.</summary>
internal sealed class CompiledKalman
{
    private const int MostCentralizedAgents = 128;
    private const int MostCentralizedStates = 256;

    private readonly KalmanDesign design;
    private readonly Lazy<ConstructorInfo> node;
    private readonly Lazy<ConstructorInfo> alone;
    private readonly Lazy<ConstructorInfo> centre;

    private CompiledKalman(KalmanDesign design, Precision precision)
    {
        this.design = design;
        var model = new FilterModel(design, precision, agent: null);
        StartStd = model.Start.Stds;
        var centralized = Spec.Centralized() with { Controller = null };
        node = new(() => Build(design, model));
        alone = new(() => Build(centralized.Alone(), precision));
        centre = new(() => Build(Spec.IsOpen ? WithBystander(centralized) : centralized, precision));
    }

    public KalmanSpec Spec => design.Spec;

    /// <summary>The deviations of the first prediction: x0_std, or else the wide start.</summary>
    public PerAgent StartStd { get; }

    /// <summary>Whether the whole fleet is small enough for one filter.</summary>
    public bool CanCentralize =>
        Spec.Graph.Agents <= MostCentralizedAgents && Spec.Graph.Agents * Spec.States.Count <= MostCentralizedStates;

    /// <summary>Checks the design. Each kind of filter is compiled when the first one is made.</summary>
    public static CompiledKalman Compile(KalmanDesign design, Precision precision = Precision.Binary64) => new(design, precision);

    /// <summary>The observer that a node runs.</summary>
    public IKalmanObserver Create(int agent, KalmanTuning? tuning = null)
    {
        FleetTables.CheckAgent(Spec, agent);
        return Make(node.Value, agent, tuning, tuning?.Parameters);
    }

    /// <summary>The observer of an agent that hears no other. It has no controller.</summary>
    public IKalmanObserver CreateAlone(int agent, KalmanTuning? tuning = null)
    {
        FleetTables.CheckAgent(Spec, agent);
        return Make(alone.Value, agent, tuning, tuning?.Parameters);
    }

    /// <summary>One filter over the whole fleet, which has each sample as soon as its own node does.</summary>
    public CentralizedKalman CreateCentralized(KalmanTuning? tuning = null)
    {
        if (!CanCentralize)
        {
            throw new InputException(
                $"{Spec.Source}: a centralized filter takes at most {MostCentralizedAgents} agents "
                + $"and {MostCentralizedStates} states");
        }

        var agents = Enumerable.Range(1, Spec.Graph.Agents).Select(agent => CreateAlone(agent, tuning)).ToArray();
        return Spec.IsOpen
            ? new CentralizedKalman(Make(centre.Value, agents.Length + 1, tuning, WithBystander(tuning?.Parameters)), 0, agents)
            : new CentralizedKalman(Make(centre.Value, 1, tuning, tuning?.Parameters), 1, agents);
    }

    public KalmanAgentDefinition Describe(int agent)
    {
        FleetTables.CheckAgent(Spec, agent);
        return new KalmanAgentDefinition
        {
            DesignName = Spec.Name,
            Fingerprint = design.Fingerprint,
            Agent = agent,
            IsOpen = Spec.IsOpen,
            ListensTo = Spec.IsOpen ? [] : [.. Spec.Window(agent).Skip(1)],
            SampleTime = Spec.SampleTime,
            States = Spec.States,
            Inputs = Spec.Inputs,
            Sensors =
            [
                .. Spec.Sensors.Select(sensor => new SensorDefinition(
                    sensor.Name, [.. sensor.Outputs.Select(output => output.Name)], sensor.Rate, sensor.Latency,
                    sensor.IsRelative, sensor.IsOn(agent))),
            ],
        };
    }

    /// <summary>Any agent of an open fleet may leave, so its centre is one more, which only listens.</summary>
    private static KalmanSpec WithBystander(KalmanSpec spec) => spec with
    {
        Graph = Graph.Named(Topology.Complete, spec.Graph.Agents + 1),
        Capacity = spec.Graph.Agents,
        Parameters = WithBystander(spec.Parameters)!,
        X0 = WithBystander(spec.X0),
        X0Std = WithBystander(spec.X0Std),
    };

    private static PerAgent? WithBystander(PerAgent? rows) =>
        rows is { IsShared: false } ? new([.. rows.Rows, rows.Rows[0]]) : rows;

    private static ConstructorInfo Build(KalmanSpec variant, Precision precision)
    {
        var design = new KalmanDesign(variant);
        return Build(design, new FilterModel(design, precision, agent: null, alwaysSends: true));
    }

    private static ConstructorInfo Build(KalmanDesign design, FilterModel model) => InMemoryCompiler
        .Compile(new FilterText(model, new Provenance(design, null)).InCSharp())
        .GetExportedTypes().Single().GetConstructors(BindingFlags.Instance | BindingFlags.NonPublic).Single();

    private static IKalmanObserver Make(ConstructorInfo constructor, int agent, KalmanTuning? tuning, PerAgent? parameters) =>
        (IKalmanObserver)constructor.Invoke(
        [
            agent, tuning?.Noise.Process, tuning?.Noise.Inputs, tuning?.Noise.Sensors,
            parameters?.Rows.SelectMany(row => row).ToArray(),
        ]);
}
