using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Hil.Observers.Kalman;
using FleetErrors = EmbeddedObserver.Hil.Scoring.FleetErrors;

namespace EmbeddedObserver.Hil.Replay.Fitting;

/// <summary>A spec for the Kalman observer, which is judged on its nodes.</summary>
internal sealed class KalmanFit(string file) : IFitSubject
{
    public KalmanSpec FilterOf(string text) => KalmanSpecReader.Parse(text, file);

    public HeldOutScore Score(string text, FitLog log, FilterPasses passes)
    {
        var spec = FilterOf(text);
        _ = KalmanDesign.Of(spec).Results;
        var errors = new FleetErrors("nodes", KalmanSubject.Of(passes.Design, passes.Layout));
        var innovations = passes.Run(
            spec, Evidence.Innovations, Part.HeldOut, onNodes: true, (step, fleet) => errors.Add(step.Truth, fleet));
        var judged = log.HasTruth ? passes.Run(spec, Evidence.Truth, Part.HeldOut, onNodes: true, null) : innovations;
        var quantities = log.HasTruth ? HeldOutScore.QuantitiesOf(passes.Layout, errors) : [];
        return new HeldOutScore(
            Likelihood.Of(log.Best).MeanLoss(judged),
            [.. quantities.Select(quantity => ($"RMS error of {quantity.Name}", quantity.Of(errors).Rms))],
            [
                .. quantities.Select(quantity => ($"NEES of {quantity.Name}", quantity.Nees(errors))),
                ("innovation / predicted", innovations.RmsOfUsed),
                ("samples gated, %", 100 * innovations.GatedShare),
            ]);
    }
}
