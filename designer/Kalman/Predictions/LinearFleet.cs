using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Kalman.Predictions;

/// <summary>The matrices of a linear spec's agents and sensors, from which the model of any window is put together.</summary>
internal sealed class LinearFleet
{
    private readonly KalmanSpec spec;
    private readonly FormulaEvaluator[] slopes;
    private readonly int[] shapingParameters;
    private readonly Dictionary<string, int> kinds = [];
    private readonly Dictionary<int, int> kindOfAgent = [];
    private readonly Dictionary<int, AgentMotion> motions = [];
    private readonly Dictionary<(int Sensor, int Agent), IReadOnlyList<int>> seen = [];

    public LinearFleet(KalmanSpec spec)
    {
        this.spec = spec;
        var n = spec.States.Count;
        Formula[][] bySensor = [.. spec.Sensors.Select(sensor => sensor.Formulas.Jacobian(VariableKind.State, n)
            .Concat(sensor.Formulas.Jacobian(VariableKind.OtherState, n)).SelectMany(row => row).ToArray())];
        slopes = [.. bySensor.Select(formulas => new FormulaEvaluator(formulas))];
        var ofMotion = spec.Dynamics.Formulas.Jacobian(VariableKind.State, n)
            .Concat(spec.Dynamics.Formulas.Jacobian(VariableKind.Input, spec.Inputs.Count));
        shapingParameters = [.. bySensor.Concat(ofMotion).SelectMany(row => row).SelectMany(slope => slope.Variables())
            .Select(parameter => parameter.Index).Distinct().Where(spec.Parameters.Varies)];
        IsRelative = [.. spec.Sensors.Select(sensor => sensor.IsRelative)];
    }

    public KalmanSpec Spec => spec;

    /// <summary>For each sensor, whether its samples are of another agent or a landmark.</summary>
    public IReadOnlyList<bool> IsRelative { get; }

    /// <summary>Whether all agents have the same matrices. Parameters that only add a constant may differ.</summary>
    public bool AgentsAreAlike => shapingParameters.Length == 0;

    /// <summary>The sensors whose outputs are predicted beside the states.</summary>
    public static IEnumerable<int> SensorsOfAgents(KalmanSpec spec) =>
        Enumerable.Range(0, spec.Sensors.Count).Where(sensor => spec.Sensors[sensor].Sees != Sight.None && spec.Graph.Agents > 1);

    public IReadOnlyList<int> Seen(int sensor, int agent)
    {
        if (!seen.TryGetValue((sensor, agent), out var others))
        {
            others = spec.IsOpen
                ? spec.AgentsSeen(spec.Sensors[sensor], agent, of => [.. spec.Window(of).Skip(1)])
                : spec.AgentsSeen(spec.Sensors[sensor], agent);
            seen[(sensor, agent)] = others;
        }

        return others;
    }

    /// <summary>Text that is the same for windows with the same model.</summary>
    /// <param name="members">In ascending order.</param>
    public string Signature(int[] members)
    {
        var numbers = new List<int>();
        foreach (var agent in members)
        {
            numbers.Add(KindOf(agent));
            for (var sensor = 0; sensor < spec.Sensors.Count; sensor++)
            {
                numbers.Add(spec.Sensors[sensor].IsOn(agent) ? -1 : -2);
                numbers.AddRange(PlacesSeen(sensor, agent, members));
            }
        }

        return string.Join(' ', numbers);
    }

    /// <param name="members">In ascending order.</param>
    /// <param name="betweenAgents">Whether samples that one member takes of another are used.</param>
    public WindowModel Model(int[] members, bool betweenAgents)
    {
        IEnumerable<Measurement> Measurements(int sensor, int place)
        {
            var ofAgents = betweenAgents ? PlacesSeen(sensor, members[place], members) : [];
            return OfOwnState(sensor, members[place], place).Concat(ofAgents.SelectMany(other =>
                Outputs(sensor, members, place, other).Select((of, output) => new Measurement(of, VarianceOf(sensor, output)))));
        }

        return new WindowModel(
            Array.ConvertAll(members, MotionOf),
            [.. spec.Sensors.Select((_, sensor) => members.SelectMany((_, place) => Measurements(sensor, place)).ToArray())]);
    }

    /// <summary>A member's states, and then each output of its sensors over the members that they see.</summary>
    public Viewpoint Viewpoint(int[] members, int agent)
    {
        var place = Array.BinarySearch(members, agent);
        var quantities = States(place).ToList();
        foreach (var sensor in SensorsOfAgents(spec))
        {
            var targets = PlacesSeen(sensor, agent, members).Select(other => Outputs(sensor, members, place, other)).ToArray();
            quantities.AddRange(spec.Sensors[sensor].Outputs.Select((_, output) => Array.ConvertAll(targets, of => of[output])));
        }

        return new Viewpoint(place, quantities);
    }

    public IEnumerable<Combination[]> States(int place) => spec.States.Select((_, state) =>
        (Combination[])[new(place, [.. spec.States.Select((_, column) => column == state ? 1.0 : 0)])]);

    public AgentMotion MotionOf(int agent)
    {
        if (!motions.TryGetValue(KindOf(agent), out var motion))
        {
            motions[KindOf(agent)] = motion = new AgentMotion(spec, spec.Parameters.Of(agent));
        }

        return motion;
    }

    /// <summary>What an agent's sensor measures of that agent alone: directly, or against the landmarks.</summary>
    public IEnumerable<Measurement> OfOwnState(int sensor, int agent, int place)
    {
        var landmarks = spec.Landmarks.Where(landmark => spec.Sensors[sensor].Landmarks.Contains(landmark.Number));
        IEnumerable<double[]> targets = !spec.Sensors[sensor].IsOn(agent) ? []
            : IsRelative[sensor] ? landmarks.Select(landmark => landmark.Parameters)
            : [[]];

        // Landmarks that give the same rows are as one with a smaller variance.
        return targets.Select(parameters => Slopes(sensor, spec.Parameters.Of(agent), parameters).Own)
            .GroupBy(rows => string.Join(' ', rows.SelectMany(row => row)))
            .SelectMany(alike => alike.First().Select((row, output) =>
                new Measurement(new Combination(place, row), VarianceOf(sensor, output) / alike.Count())));
    }

    /// <summary>For each output, its row of ∂h/∂x and of ∂h/∂other.x.</summary>
    public (double[][] Own, double[][] Other) Slopes(int sensor, double[] parameters, double[] otherParameters)
    {
        var rows = slopes[sensor].Evaluate(new FormulaArguments { Parameters = parameters, OtherParameters = otherParameters })
            .Chunk(spec.States.Count).ToArray();
        return (rows[..(rows.Length / 2)], rows[(rows.Length / 2)..]);
    }

    public double VarianceOf(int sensor, int output) => Math.Pow(spec.Sensors[sensor].Outputs[output].Std, 2);

    private Combination[] Outputs(int sensor, int[] members, int place, int other)
    {
        var (own, ofOther) = Slopes(sensor, spec.Parameters.Of(members[place]), spec.Parameters.Of(members[other]));
        return [.. own.Select((row, output) => new Combination(place, row, other, ofOther[output]))];
    }

    private IEnumerable<int> PlacesSeen(int sensor, int agent, int[] members) => members.Length == 1
        ? []
        : Seen(sensor, agent).Select(other => Array.BinarySearch(members, other)).Where(place => place >= 0);

    private int KindOf(int agent)
    {
        if (!kindOfAgent.TryGetValue(agent, out var kind))
        {
            var values = string.Join(' ', shapingParameters.Select(column => spec.Parameters.Of(agent)[column]));
            kinds.TryAdd(values, kinds.Count);
            kindOfAgent[agent] = kind = kinds[values];
        }

        return kind;
    }
}
