using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Specs;

/// <summary>Reads a spec's [weights] table.</summary>
internal static class WeightsReader
{
    public static Weights Read(Section weights, AgentModel agent, double sampleTime, ObserverMethod method)
    {
        weights.AllowOnlyOneOf("sensor_std", "Q1");
        weights.AllowOnlyOneOf("relative_std", "Q2");
        if (method != ObserverMethod.TopDown && weights["relative_disturbance"] is { } unused)
        {
            throw unused.Error("is used only by design.method = \"top-down\"");
        }

        var outputs = agent.C.RowCount;
        return new Weights(
            Q1: weights["Q1"]?.AsWeight(outputs, "output", definite: true)
                ?? FromDeviations(weights["sensor_std"], outputs, sampleTime, mayLackSensor: false)
                ?? throw weights.Error("weights.sensor_std or weights.Q1 is missing"),
            Q2: weights["Q2"]?.AsWeight(outputs, "output", definite: false)
                ?? FromDeviations(weights["relative_std"], outputs, sampleTime, mayLackSensor: true)
                ?? Matrix.Build.Dense(outputs, outputs),
            R: weights["R"]?.AsWeight(agent.Bd.ColumnCount, "column of Bd", definite: true)
                ?? Matrix.Build.DenseIdentity(agent.Bd.ColumnCount),
            RelativeDisturbance: weights["relative_disturbance"]?.AsWeight(agent.A.RowCount, "state", definite: false));
    }

    /// <summary>Q = diag(1/(σ²h)). An infinite σ, which JSON writes as null, is an output without that sensor.</summary>
    private static Matrix? FromDeviations(Entry? entry, int outputs, double sampleTime, bool mayLackSensor)
    {
        if (entry is not { } given)
        {
            return null;
        }

        var absent = given.AsList().Select(item => mayLackSensor && item.Node.Value is null or double.PositiveInfinity).ToArray();
        double[] deviations = absent.Contains(true) && absent.Length == outputs
            ? [.. given.AsList().Select((item, index) => absent[index] ? double.PositiveInfinity : item.AsNumber())]
            : given.AsVector(outputs, "output", repeat: true);
        return deviations.All(deviation => deviation >= 1e-20)
            ? Matrix.Build.DenseOfDiagonalArray([.. deviations.Select(deviation => 1 / (deviation * deviation * sampleTime))])
            : throw given.Error(
                $"must be greater than 0{(mayLackSensor ? "; write inf for an output without a relative sensor" : "")}");
    }
}
