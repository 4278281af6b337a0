using EmbeddedObserver.Codegen.Text;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Codegen.Kalman.Model;

/// <summary>
/// Literals for each agent: one row for them all, or a row for each from <see cref="FleetTables.FirstKnown"/> on.
/// </summary>
internal sealed record AgentRows(IReadOnlyList<string> Values, bool IsShared);

/// <summary>What the generated code knows of the agents that it serves, and of those in their windows.</summary>
internal sealed class FleetTables
{
    private const int NeighbourRole = 1;
    private const int RimRole = 2;

    private readonly KalmanSpec spec;
    private readonly RealType real;
    private readonly PerAgent stds;
    private readonly int lastKnown;

    /// <param name="spec">The design.</param>
    /// <param name="real">The type of the literals.</param>
    /// <param name="agent">The one agent to serve, or null for all.</param>
    /// <param name="stds">Of the first prediction.</param>
    public FleetTables(KalmanSpec spec, RealType real, int? agent, PerAgent stds)
    {
        this.spec = spec;
        this.real = real;
        this.stds = stds;
        if (agent is { } one)
        {
            CheckAgent(spec, one);
        }

        FirstAgent = agent ?? 1;
        LastAgent = agent ?? LastAgentOf(spec);
        Members = spec.LargestWindow();
        HasRim = !IsOpen && Members > 1 && Enumerable.Range(1, spec.Graph.Agents).Any(HasAgentsBeyond);
        var served = IsOpen || Members == 1 ? [] : Enumerable.Range(FirstAgent, LastAgent - FirstAgent + 1).ToList();
        var known = agent is null ? [1, LastAgent] : IsOpen ? [FirstAgent] : spec.Window(FirstAgent);
        FirstKnown = known.Min();
        lastKnown = known.Max();
        ExampleAgent =
            served.Count == 0 ? FirstAgent : served.MaxBy(one => (spec.Window(one).Count, spec.Graph.Neighbours(one).Count));
        if (served.Count > 0)
        {
            (WindowOffsets, WindowRoles, WindowKinds) = TabulateWindows(served);
        }
    }

    public bool IsOpen => spec.IsOpen;

    /// <summary>The agents in the largest window.</summary>
    public int Members { get; }

    /// <summary>Whether some window ends where the fleet goes on, so that messages carry estimates.</summary>
    public bool HasRim { get; }

    public int FirstAgent { get; }

    public int LastAgent { get; }

    public int FirstKnown { get; }

    /// <summary>An agent with the largest window and the most neighbours, for which the test vectors are worked out.</summary>
    public int ExampleAgent { get; }

    /// <summary>Null where an agent starts alone.</summary>
    public IReadOnlyList<int>? WindowOffsets { get; }

    public IReadOnlyList<int>? WindowRoles { get; }

    public IReadOnlyList<int>? WindowKinds { get; }

    public string KindType => WindowKinds?.Max() > byte.MaxValue ? "int" : "uint8_t";

    public IReadOnlyList<string> ParameterLabels => [.. spec.ParameterNames.Select(Identifiers.Label)];

    public AgentRows Parameters => RowsOf(spec.Parameters.IsShared, spec.Parameters.Of);

    public AgentRows FirstStates =>
        RowsOf(spec.X0?.IsShared ?? true, agent => spec.X0?.Of(agent) ?? new double[spec.States.Count]);

    public AgentRows FirstStds => RowsOf(stds.IsShared, stds.Of);

    public AgentRows? Offsets => spec.Controller is { } formation
        ? RowsOf(formation.Offsets is null && formation.Spacing is null, formation.OffsetOf)
        : null;

    public bool HasLandmarks => spec.Landmarks.Count > 0;

    public IReadOnlyList<string> LandmarkNumbers => [.. spec.Landmarks.Select(landmark => $"{landmark.Number}u")];

    public IReadOnlyList<string> LandmarkStates =>
        [.. spec.Landmarks.SelectMany(landmark => landmark.State).Select(real.Literal)];

    public IReadOnlyList<string> LandmarkParameters =>
        [.. spec.Landmarks.SelectMany(landmark => landmark.Parameters.DefaultIfEmpty()).Select(real.Literal)];

    public IReadOnlyList<bool> SeesLandmark =>
        [.. spec.Sensors.SelectMany(sensor => spec.Landmarks.Select(landmark => sensor.Landmarks.Contains(landmark.Number)))];

    /// <summary>
    /// The states by which a newcomer counts as near: the other's, in the first output of each relative sensor.
    /// </summary>
    public IReadOnlyList<int> DistanceStates =>
    [
        .. spec.Sensors.SelectMany(sensor => sensor.Outputs[0].Formula.Variables())
            .Where(variable => variable.Kind == VariableKind.OtherState && !spec.Dynamics.IsAngle[variable.Index])
            .Select(variable => variable.Index).Distinct().Order(),
    ];

    public static void CheckAgent(KalmanSpec spec, int agent)
    {
        if (agent < 1 || agent > LastAgentOf(spec))
        {
            var newcomer = spec.IsOpen ? ". A newcomer needs a spec with its own parameters and start, in one row each" : "";
            throw new InputException(
                $"{spec.Source}: there is no agent {agent}; the agents are 1 to {LastAgentOf(spec)}{newcomer}");
        }

        if (spec.Landmarks.Any(landmark => landmark.Number == agent))
        {
            throw new InputException($"{spec.Source}: {agent} is the number of a landmark, so no agent can have it");
        }
    }

    /// <summary>In an open fleet any number will do, unless the spec has a row for each agent.</summary>
    private static int LastAgentOf(KalmanSpec spec)
    {
        var hasRows = new[] { spec.Parameters, spec.X0, spec.X0Std }.Any(rows => rows is { IsShared: false });
        return spec.IsOpen && !hasRows ? int.MaxValue : spec.Graph.Agents;
    }

    private bool HasAgentsBeyond(int agent)
    {
        var window = spec.Window(agent).ToHashSet();
        return window.Any(member => spec.Graph.Neighbours(member).Any(next => !window.Contains(next)));
    }

    /// <summary>Windows that look alike from their agents share a row, so that the tables of a large fleet stay small.</summary>
    private (List<int> Offsets, List<int> Roles, List<int> Kinds) TabulateWindows(List<int> served)
    {
        var windows = new Dictionary<int, IReadOnlyList<int>>();
        IReadOnlyList<int> WindowOf(int agent) =>
            windows.TryGetValue(agent, out var window) ? window : windows[agent] = spec.Window(agent);

        var (offsets, roles, kinds) = (new List<int>(), new List<int>(), new List<int>());
        var kindOfRow = new Dictionary<string, int>();
        foreach (var agent in served)
        {
            var window = WindowOf(agent);
            var inside = window.ToHashSet();
            var row = new (int Offset, int Role)[Members];
            for (var place = 1; place < window.Count; place++)
            {
                var isNeighbour = spec.Graph.Neighbours(agent).Contains(window[place]);
                var seesBeyond = HasRim && !WindowOf(window[place]).All(inside.Contains);
                row[place] = (window[place] - agent, (isNeighbour ? NeighbourRole : 0) | (seesBeyond ? RimRole : 0));
            }

            var key = string.Join(' ', row);
            if (kindOfRow.TryAdd(key, kindOfRow.Count))
            {
                offsets.AddRange(row.Select(member => member.Offset));
                roles.AddRange(row.Select(member => member.Role));
            }

            kinds.Add(kindOfRow[key]);
        }

        return (offsets, roles, kinds);
    }

    private AgentRows RowsOf(bool isShared, Func<int, double[]> rowOf)
    {
        var agents = isShared ? [1] : Enumerable.Range(FirstKnown, lastKnown - FirstKnown + 1);
        return new AgentRows([.. agents.SelectMany(rowOf).Select(real.Literal)], isShared);
    }
}
