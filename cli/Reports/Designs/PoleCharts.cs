using System.Numerics;
using EmbeddedObserver.Cli.Reports.Charts;
using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Cli.Reports.Designs;

/// <summary>How the poles of the error dynamics move as λ goes from 0 to λmax.</summary>
internal static class PoleCharts
{
    private const int Points = 60;

    public static IEnumerable<Chart> Of(FixedGainDesign design, DesignCurves curves)
    {
        var lambdaMax = design.Certificate.LambdaMax > 0 ? design.Certificate.LambdaMax : 1;
        double[] lambdas = [.. Enumerable.Range(0, Points + 1).Select(index => lambdaMax * index / Points)];

        // The delay line adds fast poles, which would crowd out the agent's own.
        var slowest =
            lambdas.Select(lambda => curves.Poles(lambda)?.OrderByDescending(pole => pole.Magnitude).ToArray()).ToArray();
        var shown = slowest[0] is null ? 0 : design.Spec.Agent.States.Count;
        double[] own = curves.Spectrum is { IsExact: true, Modes.Count: <= Points }
            ? [.. curves.Spectrum.Modes.Select(mode => mode.Lambda)]
            : [];
        yield return new Chart("Size of the poles", "λ", "|z|")
        {
            Width = 460,
            Height = 320,
            XRange = (-0.02 * lambdaMax, 1.02 * lambdaMax),
            Curves =
            [
                .. Enumerable.Range(1, Math.Clamp(shown - 1, 0, 7))
                    .Select(rank => new Curve(null, lambdas, [.. slowest.Select(poles => poles![rank].Magnitude)], "#A9C7DE")),
                new(
                    "slowest", lambdas,
                    [.. lambdas.Select((lambda, at) => slowest[at]?[0].Magnitude ?? curves.SpectralRadius(lambda))],
                    Palette.Fleet),
                new(
                    own.Length > 0 ? "this graph's λ" : null, own, [.. own.Select(curves.SpectralRadius)],
                    Palette.Uncoupled, Stroke.Dots),
                new("stability limit", [0, lambdaMax], [1, 1], Palette.Guide, Stroke.Dashed),
            ],
        };

        if (shown > 0)
        {
            // A pole on its way to z = 0 runs off to infinity in s, and is left behind.
            Complex InS(Complex pole) => Complex.Log(pole) / design.Spec.SampleTime;
            var reach =
                5 * slowest[0]!.Take(shown).Select(pole => InS(pole).Magnitude).Where(double.IsFinite).DefaultIfEmpty().Max();
            Curve Locus(string name, IEnumerable<Complex[]?> sets, string colour)
            {
                var poles =
                    sets.SelectMany(set => set!.Select(InS).Where(pole => pole.Magnitude <= reach).Take(shown + 2)).ToArray();
                return new Curve(
                    name, [.. poles.Select(pole => pole.Real)], [.. poles.Select(pole => pole.Imaginary)], colour, Stroke.Dots);
            }

            var between = Locus("between", slowest, "#A9C7DE");
            yield return new Chart("The slowest poles as s = ln(z)/h", "real part (1/s)", "imaginary part (rad/s)")
            {
                Width = 460,
                Height = 320,
                XRange = between.X.Count > 0 ? (1.05 * between.X.Min(), 0) : null,
                Curves =
                    [between, Locus("λ = 0", slowest[..1], Palette.Fleet), Locus("λ largest", slowest[^1..], Palette.Uncoupled)],
            };
        }
    }
}
