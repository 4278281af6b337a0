using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Observers.FixedGain;
using EmbeddedObserver.Hil.Replay.FixedGain;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>
/// A spec for fixed gains. They have no covariance, so the likelihood is that of its <see cref="KalmanTwin"/>; the errors are
/// those of the gains that it designs.
/// </summary>
internal sealed class FixedGainFit(string file) : IFitSubject
{
    public KalmanSpec FilterOf(string text) => KalmanTwin.Of(SpecReader.Parse(text, file));

    public HeldOutScore Score(string text, FitLog log, FilterPasses passes)
    {
        var spec = SpecReader.Parse(text, file);
        var errors = Errors(spec, log);
        var twin = KalmanTwin.Of(spec);
        var innovations = passes.Run(twin, Evidence.Innovations, Part.HeldOut, onNodes: false, null);
        var judged = log.HasTruth ? passes.Run(twin, Evidence.Truth, Part.HeldOut, onNodes: false, null) : innovations;
        return new HeldOutScore(
            Likelihood.Of(log.Best).MeanLoss(judged),
            errors,
            [("innovation / predicted", innovations.RmsOfUsed), ("outliers, %", 100 * innovations.GatedShare)]);
    }

    /// <summary>Against the truth, or else of the predictions against the samples.</summary>
    private static List<(string Name, double Value)> Errors(Spec spec, FitLog log)
    {
        var compiled = CompiledDesign.Compile(ObserverDesigner.Design(spec));
        var layout = new FixedGainLayout(spec);
        var fleet = new MemoryFleet(layout, compiled.CreateObserver, compiled.Describe);
        var names = log.HasTruth ? spec.States : spec.Agent.Outputs;
        var errors = new ErrorSummary[names.Count];
        foreach (var (step, part) in new StepSampler(layout, log.Source).Resample(log.Steps).Zip(log.Parts))
        {
            if (step.StartsOver)
            {
                fleet.Reset();
            }

            fleet.Step(step.Samples);
            for (var agent = 1; part == Part.HeldOut && agent <= layout.Agents; agent++)
            {
                for (var index = 0; index < errors.Length; index++)
                {
                    errors[index].Add(log.HasTruth
                        ? fleet.Estimates[agent][index] - step.Truth[agent][index]
                        : fleet.ResultOf(agent).Innovation[index]);
                }
            }
        }

        return [.. names.Zip(errors).Where(pair => pair.Second.Count > 0)
            .Select(pair => ($"RMS {(log.HasTruth ? "error" : "innovation")} of {pair.First}", pair.Second.Rms))];
    }
}
