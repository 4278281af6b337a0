using EmbeddedObserver.Designer.FixedGain.Proofs;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Graphs;

namespace EmbeddedObserver.Designer.FixedGain.Certificates;

/// <summary>Works out every claim of the certificate from the gains alone.</summary>
internal static class Certifier
{
    /// <summary>For gains that <see cref="StabilityProof"/> has proven stable.</summary>
    /// <param name="fleet">The gains and their steady state.</param>
    /// <param name="graph">The network.</param>
    /// <param name="sampleTime">h.</param>
    /// <param name="lyapunov">A common Lyapunov function, if one is already known.</param>
    public static Certificate Certify(FleetCovariance fleet, Graph graph, double sampleTime, Matrix? lyapunov)
    {
        var (loop, lambdaMax, progress) = (fleet.Model.Dynamics(fleet.Gains), fleet.Spectrum.LambdaMax, fleet.Progress);
        progress?.Invoke("finding the slowest mode");

        // The proof has shown that it is below 1, even where measuring it cannot.
        var radius = Math.Min(SpectralRadius(loop, fleet.Spectrum), Math.BitDecrement(1.0));
        var margin = StabilityProof.DelayMargin(loop, lambdaMax, progress);
        progress?.Invoke("looking for a common Lyapunov function");
        return new Certificate
        {
            Stable = true,
            LambdaMax = lambdaMax,
            SpectralRadius = radius,
            SettlingTime = sampleTime * Math.Max(1, Math.Log(0.02) / Math.Log(radius)),
            DelayMarginSteps = margin.Steps,
            DelayMarginIsLowerBound = margin.IsLowerBound,
            Switching = SwitchingProof.Decide(loop, lambdaMax, fleet.Model.InnovationWhitening(), lyapunov),
            Loss = Array.ConvertAll(MessageLoss.Rates, CostUnderLoss),
            SensorOutage = SensorOutage.Of(fleet.Model, fleet.Gains, graph),
            Sensors = SensorLimits.Of(fleet.Model, fleet.Gains, lambdaMax),
            ErrorStd = ErrorDeviations.OfAgents(fleet, graph),
            GapErrorStd = ErrorDeviations.OfGaps(fleet),
        };

        LossCost CostUnderLoss(double rate)
        {
            progress?.Invoke($"finding the cost at {(int)(100 * rate)}% message loss");
            return new MessageLoss(fleet, graph, rate).Cost(radius);
        }
    }

    /// <summary>
    /// The largest over the modes. Many modes are searched on a grid, which then closes in on its highest point.
    /// </summary>
    public static double SpectralRadius(CoupledLoop loop, Spectrum spectrum)
    {
        var (points, modes, known) = (loop.Size <= 60 ? 64 : 8, spectrum.Modes, new Dictionary<int, double>());
        var (low, high) = (0, modes.Count - 1);
        for (var (slowest, stride) = (0, int.MaxValue); stride > 1;)
        {
            stride = Math.Max(1, (high - low + points - 1) / points);
            for (var k = low; k < high + stride; k += stride)
            {
                slowest = RadiusAt(Math.Min(k, high)) > RadiusAt(slowest) ? Math.Min(k, high) : slowest;
            }

            (low, high) = (Math.Max(low, slowest - stride), Math.Min(high, slowest + stride));
        }

        return known.Values.Max();

        double RadiusAt(int k) => known.TryGetValue(k, out var radius) ? radius : known[k] = loop.SpectralRadius(modes[k].Lambda);
    }
}
