using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;

namespace EmbeddedObserver.Designer.Kalman.Reading;

/// <summary>The sensors of a spec in the fixed-gain form: C, with its noises in [weights].</summary>
internal static class MatrixSensors
{
    public static IEnumerable<SensorSpec> Read(Section root, OutputEquation? equation, AgentNames names, double sampleTime)
    {
        var weights = root.Table("weights");
        weights.AllowOnlyOneOf("sensor_std", "Q1");
        weights.AllowOnlyOneOf("relative_std", "Q2");
        if (equation is null
            && (weights["sensor_std"] ?? weights["Q1"] ?? weights["relative_std"] ?? weights["Q2"]) is { } unused)
        {
            throw unused.Error("is the noise of agent.C, which is missing; a [[sensor]] has its own std");
        }

        var own = Sensor(SensorSpec.OwnOutputName, "sensor_std", "Q1", row => equation!.Output(row));
        var relative = Sensor(SensorSpec.RelativeOutputName, "relative_std", "Q2", row => equation!.Difference(row));
        if (equation is not null && (own ?? relative) is null && root["sensor"] is null)
        {
            throw weights.Error("weights.sensor_std or weights.Q1 is missing");
        }

        var sensing = root.Table("network")["relative_sensing"];
        var isSensed = sensing?.AsBool() ?? false;
        if (isSensed && relative is null && root["sensor"] is null)
        {
            throw sensing!.Value.Error("needs the noise of the relative sensors: give weights.relative_std or weights.Q2");
        }

        relative = relative is null ? null : relative with { Sees = isSensed ? Sight.Links : Sight.None };
        return new[] { own, relative }.OfType<SensorSpec>();

        SensorSpec? Sensor(string name, string stdKey, string weightKey, Func<int, Formula> formulaOf)
        {
            if (Deviations(weights, stdKey, weightKey, equation?.Names.Count ?? 0, sampleTime) is not { } std)
            {
                return null;
            }

            var outputs = new List<SensorOutput>();
            foreach (var row in Enumerable.Range(0, std.Length).Where(row => double.IsFinite(std[row])))
            {
                var formula = formulaOf(row);
                outputs.Add(new SensorOutput(equation!.Names[row], formula, FormulaText.Of(formula, names.Of), std[row])
                {
                    RowOfC = row,
                });
            }

            return outputs.Count == 0 ? null : new SensorSpec { Name = name, Outputs = outputs, Rate = 1 / sampleTime };
        }
    }

    /// <summary>σ of each output, from itself or from Q = diag(1/(σ²h)); infinite for an output without this sensor.</summary>
    private static double[]? Deviations(Section weights, string stdKey, string weightKey, int outputs, double sampleTime)
    {
        if ((weights[stdKey] ?? weights[weightKey]) is not { } entry)
        {
            return null;
        }

        double[] deviations;
        if (weights[stdKey] is not null)
        {
            deviations = entry.AsLimits(outputs, "output");
        }
        else
        {
            var weight = entry.AsWeight(outputs, "output", definite: false);
            if (weight.EnumerateIndexed().Any(cell => cell.Item1 != cell.Item2 && cell.Item3 != 0))
            {
                throw entry.Error("is not diagonal, but the method \"kalman\" takes the noise of each output to be independent");
            }

            deviations = [.. weight.Diagonal().Select(value => 1 / Math.Sqrt(value * sampleTime))];
        }

        entry.CheckedDeviations([.. deviations.Where(double.IsFinite)], mayBeZero: false);
        return deviations;
    }
}
