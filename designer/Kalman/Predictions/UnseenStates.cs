using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Kalman.Predictions;

/// <summary>Names the states that no sensor can tell, from the formulas and, where it is known, the centralized filter.</summary>
internal static class UnseenStates
{
    private const int ProbePoints = 8;

    public static IReadOnlyList<UnseenState> Of(KalmanSpec spec, FleetErrors? centralized)
    {
        SensorSpec[] sensors = [.. spec.Sensors.Where(sensor => !sensor.IsRelative || sensor.Landmarks.Count > 0
            || (sensor.Sees != Sight.None && spec.Graph.Agents > 1))];
        var felt = Felt(spec, sensors);
        var unseen = new List<UnseenState>();
        foreach (var (state, name) in spec.States.Index())
        {
            int[] unbounded =
                [.. (centralized?.Agents ?? []).Where(row => double.IsInfinity(row.Std[state])).SelectMany(row => row.Members)];
            if (!felt.Contains(state))
            {
                unseen.Add(new UnseenState(name, "no sensor measures it, or any state that it drives"));
            }
            else if (IsOnlyRelative(spec, sensors, state))
            {
                unseen.Add(
                    new UnseenState(name, "sensors see only its differences between agents, not what the fleet has in common"));
            }
            else if (centralized is not null && double.IsInfinity(centralized.Std[state]))
            {
                var isEverywhere = unbounded.Length == 0 || unbounded.Length == spec.Graph.Agents;
                unseen.Add(new UnseenState(name, isEverywhere
                    ? "sensors see it only in a combination with other states, or between agents"
                    : $"on {AgentRanges.Describe(unbounded)}, no sensor bounds its error, not even through other agents"));
            }
        }

        return unseen;
    }

    /// <summary>The states in the sensors' formulas, the states that drive those, and so on.</summary>
    private static HashSet<int> Felt(KalmanSpec spec, SensorSpec[] sensors)
    {
        static IEnumerable<int> StatesIn(Formula formula) =>
            formula.Variables().Where(variable => variable.IsState).Select(variable => variable.Index);
        var felt = new HashSet<int>();
        var pending = new Queue<int>(sensors.SelectMany(sensor => sensor.Formulas).SelectMany(StatesIn));
        while (pending.TryDequeue(out var state))
        {
            foreach (var driver in felt.Add(state) ? StatesIn(spec.Dynamics.Formulas[state]) : [])
            {
                pending.Enqueue(driver);
            }
        }

        return felt;
    }

    /// <summary>Whether adding the same to this state on every agent changes no motion and no sample.</summary>
    private static bool IsOnlyRelative(KalmanSpec spec, SensorSpec[] sensors, int state)
    {
        var (own, other) = (new Variable(VariableKind.State, state), new Variable(VariableKind.OtherState, state));
        var ofMotion = spec.Dynamics.Formulas.Select((formula, row) =>
            formula.Derivative(own) - (spec.Dynamics.IsDiscrete && row == state ? 1 : 0));
        var ofSamples = sensors.SelectMany(sensor => sensor.Formulas.Select(formula =>
            formula.Derivative(own) + (sensor.Landmarks.Count > 0 ? 0 : formula.Derivative(other))));
        var slopes = new FormulaEvaluator(ofMotion.Concat(ofSamples));

        // Opposite slopes cancel exactly, so a few arbitrary points show whether they do everywhere.
        var random = new Random(1);
        double[] Point(int count) => [.. Enumerable.Range(0, count).Select(_ => 4 * random.NextDouble() - 2)];
        return Enumerable.Range(0, ProbePoints).All(_ => slopes.Evaluate(new FormulaArguments
        {
            State = Point(spec.States.Count),
            OtherState = Point(spec.States.Count),
            Input = Point(spec.Inputs.Count),
            Parameters = spec.Parameters.Of(1),
            OtherParameters = spec.Parameters.Of(spec.Graph.Agents),
        }).All(slope => slope == 0));
    }
}
