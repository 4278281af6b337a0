using EmbeddedObserver.Designer.Formulas;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Files.Documents;
using static System.FormattableString;

namespace EmbeddedObserver.Designer.Kalman.Reading;

/// <summary>What a Kalman spec may say, but its author probably did not mean.</summary>
internal static class KalmanWarnings
{
    /// <summary>Of the variance of a step's samples, the share that may go unmodelled without a warning.</summary>
    private const double UnmodelledShare = 0.1;

    public static IEnumerable<string> Of(KalmanSpec spec, Section root) =>
        SpecWarnings.OfAnyMethod(spec, root, spec.Dynamics.IsDiscrete)
            .Concat(UnusedRelativeNoise(spec, root))
            .Concat(ShortHistory(spec, root))
            .Concat(UnwrappedAngles(spec, root))
            .Concat(CoarseStep(spec, root))
            .Concat(NoNoise(spec, root));

    private static IEnumerable<string> UnusedRelativeNoise(KalmanSpec spec, Section root)
    {
        var weights = root.Table("weights");
        var isUnused = spec.Sensors.Any(sensor => sensor.IsFromMatrices && sensor.IsRelative && sensor.Sees == Sight.None);
        if (isUnused && (weights["relative_std"] ?? weights["Q2"]) is { } entry)
        {
            yield return entry.Warning(
                "is given without network.relative_sensing = true, so the predictions assume no relative sensors. "
                + "The method \"kalman\" has no model of noise that neighbours share");
        }
    }

    private static IEnumerable<string> ShortHistory(KalmanSpec spec, Section root)
    {
        if (root.Table("runtime")["history"] is not { } entry)
        {
            yield break;
        }

        var link = spec.LargestWindowUpTo(1) > 1 ? spec.DelaySteps + spec.MessagePeriodSteps - 1 : 0;
        foreach (var sensor in spec.Sensors)
        {
            var latency = spec.StepsIn(sensor.Latency);
            if (latency + link > spec.HistorySteps)
            {
                var lost = latency > spec.HistorySteps ? "every sample" : "neighbours' samples";
                var needed = (latency + link) * spec.SampleTime;
                yield return entry.Warning(
                    Invariant($"is too short: {lost} of \"{sensor.Name}\" can come too late. Raise it to {needed:G6}"));
            }
        }
    }

    private static IEnumerable<string> UnwrappedAngles(KalmanSpec spec, Section root) =>
        from sensor in spec.Sensors
        from output in sensor.Outputs
        where !output.IsAngle && output.Formula.IsBearing() && root["sensor"] is not null
        select root.Required("sensor").Warning(
            $"\"{sensor.Name}\" measures \"{Entry.Shorten(output.Text)}\", "
            + $"which jumps at ±π; add angles = [\"{output.Name}\"] to it");

    /// <summary>Whether it is an atan2, give or take other terms.</summary>
    private static bool IsBearing(this Formula formula) => formula.Operation switch
    {
        Operation.Atan2 => formula.Operands[1].Operation is not (Operation.Sqrt or Operation.Hypot)
            && formula.Operands[0].Operation is not (Operation.Sqrt or Operation.Hypot),
        Operation.Add or Operation.Subtract or Operation.Negate => formula.Operands.Any(IsBearing),
        _ => false,
    };

    /// <summary>
    /// A sample between two steps is compared with the state moved along the model, without the noise on the way.
    /// </summary>
    private static IEnumerable<string> CoarseStep(KalmanSpec spec, Section root)
    {
        var (parameters, states) = (spec.Parameters.Of(1), spec.States.Count);
        foreach (var sensor in spec.IsLinear ? spec.Sensors : [])
        {
            var stepsApart = 1 / (sensor.Rate * spec.SampleTime);
            if (Math.Abs(stepsApart - Math.Round(stepsApart)) < 1e-6)
            {
                continue;
            }

            var at = new FormulaArguments { Parameters = parameters, OtherParameters = parameters };
            var perStep = LinearModel.Slopes(sensor.Formulas, VariableKind.State, states, at)
                .Congruence(new LinearModel(spec, parameters).W);
            var samples = Math.Max(1, 1 / stepsApart);
            if (sensor.Outputs.Where((output, i) => perStep[i, i] / 2 > UnmodelledShare * output.Std * output.Std / samples)
                .Any())
            {
                yield return root.Table("design").Required("sample_time").Warning(
                    $"is long for \"{sensor.Name}\", whose samples fall between steps: the process noise within a step is not "
                    + "small beside its std, so covariance and predictions are too hopeful. Shorten it, or match it to the rate");
            }
        }
    }

    private static IEnumerable<string> NoNoise(KalmanSpec spec, Section root)
    {
        if (spec.Dynamics.ProcessNoise.Enumerate().Concat(spec.Dynamics.InputStd).All(noise => noise == 0))
        {
            yield return root.Required("agent").Warning(
                "has no process noise, so the filter comes to trust its model alone and stops following the sensors");
        }
    }
}
