using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Observers.Kalman;
using EmbeddedObserver.Hil.Replay.Kalman;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>
/// Tests whether the samples' errors against a truth are the white noise that a spec says. Each is independent of the others if
/// so, whereas an estimate's error may last for the whole log, and be large or small by chance.
/// </summary>
internal sealed class SensorsAgainstTruth(FitLog log, LateSensors late)
{
    private const double Outlier = 5;
    private const double MostOutliers = 0.1;

    /// <summary>In standard errors of a mean.</summary>
    private const double Biased = 4;

    private readonly Dictionary<long, AgentTable> truthOfStep = log.Steps.ToDictionary(step => step.Number, step => step.Truth);

    /// <summary>False too if the truth says nothing of any output.</summary>
    public bool AreWhite(KalmanSpec varied)
    {
        var errors = ErrorsOf(varied);
        var tested = (
            from channel in errors.All.ToArray().GroupBy(error => error.Channel)
            let whiteness = Whiteness.Of(errors, channel.Key)
            where channel.Count() >= Whiteness.FewestSamples
            select whiteness?.Correlation == 0 && channel.Count(error => error.IsGated) < MostOutliers * channel.Count()
                && IsUnbiased([.. channel.Where(error => !error.IsGated)])).ToList();
        return tested.Count > 0 && !tested.Contains(false);
    }

    /// <summary>All together, and each pair of an agent and what it sees.</summary>
    private static bool IsUnbiased(List<Residual> errors) => errors.GroupBy(error => error.Pair).Append(errors.AsEnumerable())
        .All(series => Math.Abs(series.Sum(error => error.Normalised)) < Biased * Math.Sqrt(series.Count()));

    private Residuals ErrorsOf(KalmanSpec varied)
    {
        var errorsOf = new SampleErrors(new KalmanLayout(log.Source.Spec with { Parameters = varied.Parameters }), TruthAt);
        var latencies = late.LatenciesIn(varied);
        var residuals = new Residuals(log.Count(Evidence.Innovations, Part.Fitted));
        var fitted = log.Steps.Where((_, index) => log.Parts[index] == Part.Fitted).SelectMany(step => step.Samples);
        foreach (var sample in fitted.Where(sample => sample.Header.Sensor >= 0))
        {
            var header = sample.Header with { Time = sample.Time - (sample.HasOwnArrival ? 0 : latencies[sample.Header.Sensor]) };
            var errors = errorsOf.Of(header, sample.Values);
            for (var output = 0; output < errors.Length; output++)
            {
                var own = sample.Std.ElementAtOrDefault(output);
                var std = own > 0 ? own : varied.Sensors[header.Sensor].Outputs[output].Std;
                residuals.Add(new Residual(errors[output], std * std)
                {
                    Channel = ((byte)header.Sensor, (byte)output),
                    IsGated = Math.Abs(errors[output]) > Outlier * std,
                    Pair = (header.Agent, header.Other),
                });
            }
        }

        return residuals;
    }

    private void TruthAt(double seconds, int agent, Span<double> state)
    {
        var spec = log.Source.Spec;
        var time = StepTime.FromSeconds(seconds, spec.SampleTime);
        var before = truthOfStep.GetValueOrDefault(time.Step);
        var after = time.Fraction == 0 ? before : truthOfStep.GetValueOrDefault(time.Step + 1);
        var share = new StepTime(0, time.Fraction).ToSeconds(1);
        state.Fill(double.NaN);
        for (var index = 0; before is not null && after is not null && index < state.Length; index++)
        {
            var change = after[agent][index] - before[agent][index];
            state[index] = before[agent][index] + share * (spec.Dynamics.IsAngle[index] ? Angle.Wrap(change) : change);
        }
    }
}
