using EmbeddedObserver.Designer.Formulas;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>A checked description of a fleet for the Kalman observer. Every form of spec is read into this one model.</summary>
internal sealed record KalmanSpec : FleetSpec
{
    public const double DefaultGateSigma = 5;

    public required AgentNames Names { get; init; }

    public required Dynamics Dynamics { get; init; }

    /// <summary>Null for a spec without C.</summary>
    public OutputEquation? Outputs { get; init; }

    /// <summary>A value for each of <see cref="ParameterNames"/>.</summary>
    public PerAgent Parameters { get; init; } = PerAgent.Shared();

    /// <summary>The prediction for the first step; null where the spec gives none.</summary>
    public PerAgent? X0 { get; init; }

    /// <summary>The standard deviations of that prediction; null where the spec gives none.</summary>
    public PerAgent? X0Std { get; init; }

    /// <summary>A sensor's place in this list is its number in generated code and in messages.</summary>
    public required IReadOnlyList<SensorSpec> Sensors { get; init; }

    /// <summary>In ascending order of their numbers.</summary>
    public IReadOnlyList<Landmark> Landmarks { get; init; } = [];

    /// <summary>A node tracks the agents within this many hops: 0 for itself alone, null for the whole fleet.</summary>
    public int? Reach { get; init; }

    /// <summary>How many other agents a node of an open fleet tracks at a time; null for a fixed graph.</summary>
    /// <remarks>The graph of an open fleet is the complete one, of the agents that the spec knows of.</remarks>
    public int? Capacity { get; init; }

    /// <summary>Messages leave in the steps that are multiples of this.</summary>
    public int MessagePeriodSteps { get; init; } = 1;

    /// <summary>At step k, a sample of step k − this is still used.</summary>
    public required int HistorySteps { get; init; }

    /// <summary>Null for no gate.</summary>
    public double? GateSigma { get; init; } = DefaultGateSigma;

    /// <summary>
    /// The estimate is valid while each state's deviation is within these, which may be infinite; null for none.
    /// </summary>
    public IReadOnlyList<double>? MaxStd { get; init; }

    public ControllerSpec? Controller { get; init; }

    public override IReadOnlyList<string> States => Names.States;

    public override IReadOnlyList<string> Inputs => Names.Inputs;

    public IReadOnlyList<string> ParameterNames => Names.Parameters;

    public bool IsOpen => Capacity is not null;

    public bool IsLinear => Dynamics.IsLinear && Sensors.All(sensor => sensor.IsLinear);

    /// <summary>The name that a formula uses for a variable.</summary>
    public string NameOf(Variable variable) => Names.Of(variable);

    /// <summary>The values of a landmark that sensors use, by their names.</summary>
    public IEnumerable<(string Name, double Value)> SurveyOf(Landmark landmark) =>
        from variable in Sensors.Where(sensor => sensor.Landmarks.Contains(landmark.Number))
            .SelectMany(sensor => sensor.VariablesOfOther).Distinct()
        orderby variable.Kind, variable.Index
        select (Names.Bare(variable), (variable.IsState ? landmark.State : landmark.Parameters)[variable.Index]);

    /// <summary>The least whole number of steps that last so long.</summary>
    public int StepsIn(double seconds) => (int)Math.Ceiling(seconds / SampleTime - 1e-6);

    /// <summary>The same fleet with each node tracking itself alone, to compare with.</summary>
    public KalmanSpec Alone() => this with { Reach = 0, Capacity = IsOpen ? 0 : null, Controller = null };

    /// <summary>The same fleet with every agent in each window and no delay in the links. Sensors keep their latency.</summary>
    public KalmanSpec Centralized() =>
        this with { Reach = null, Capacity = IsOpen ? Graph.Agents - 1 : null, DelaySteps = 0, MessagePeriodSteps = 1 };
}
