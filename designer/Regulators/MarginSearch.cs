using System.Numerics;
using EmbeddedObserver.Designer.FixedGain;

namespace EmbeddedObserver.Designer.Regulators;

/// <summary>
/// Follows the eigenvalues τ of an <see cref="InputResponse"/> along the unit circle. Where one is real, the gain κ = 1 + 1/τ
/// puts a pole there; where Re τ = −½, κ is a pure phase. The nearest such κ are the margins.
/// </summary>
internal sealed class MarginSearch
{
    /// <summary>A gain further from 1 than this factor counts as no limit.</summary>
    private const double GainRange = 1000;

    private const double Resolution = 1e-9;
    private const int PointsPerDecade = 12;
    private const int MaxEvaluations = 20_000;

    private double low, high = double.PositiveInfinity, phase = Math.PI, steps = double.PositiveInfinity;
    private int evaluations;

    /// <summary>The margins that hold in all the modes.</summary>
    public static InputMargins Of(IEnumerable<InputResponse> modes, double sampleTime)
    {
        var search = new MarginSearch();
        foreach (var response in modes)
        {
            search.Sweep(response);
        }

        return new InputMargins(
            search.low > 1 / GainRange ? search.low : 0,
            double.RadiansToDegrees(search.phase),
            search.high < GainRange ? search.high : null,
            double.IsFinite(search.steps) ? search.steps * sampleTime : null);
    }

    private void Sweep(InputResponse response)
    {
        evaluations = 0;
        NoteGains(response.EigenvaluesAt(0));
        NoteGains(response.EigenvaluesAt(Math.PI));
        var points = Frequencies(response).Select(omega => new Point(omega, response.EigenvaluesAt(omega))).ToArray();
        for (var i = 1; i < points.Length; i++)
        {
            Examine(response, points[i - 1], points[i]);
        }
    }

    /// <summary>A logarithmic grid, a linear one that follows the delay's phase, and points around each resonance.</summary>
    private static IEnumerable<double> Frequencies(InputResponse response)
    {
        var poles = response.Poles.ToArray();
        var (lowest, highest) = (Math.Max(1e-3 * poles.Min(pole => (1 - pole).Magnitude), 1e-12), Math.PI * (1 - 1e-6));
        var (decades, linear) = (Math.Log10(highest / lowest), 8 * (response.Delay + 1));
        var resonances = poles.Where(pole => 1 - pole.Magnitude < 0.3 * pole.Phase)
            .SelectMany(pole => ((double[])[-2, -1, 0, 1, 2]).Select(width => pole.Phase + width * (1 - pole.Magnitude)));
        return Enumerable.Range(0, (int)(decades * PointsPerDecade) + 1)
            .Select(k => highest * Math.Pow(10, -(double)k / PointsPerDecade))
            .Concat(Enumerable.Range(1, linear - 1).Select(k => Math.PI * k / linear))
            .Concat(resonances.Where(omega => omega > lowest && omega < highest))
            .Order();
    }

    /// <summary>
    /// Halves an interval in which an eigenvalue crosses one of the two lines, or moves far enough to cross and return.
    /// </summary>
    private void Examine(InputResponse response, Point from, Point to)
    {
        var (crossesAxis, crossesPhase) = (from.Above != to.Above, from.Left != to.Left);
        if (to.Omega - from.Omega > Resolution * to.Omega && evaluations < MaxEvaluations)
        {
            if (crossesAxis || crossesPhase || to.Taus.Any(tau => from.Taus.All(other => IsFar(tau, other))))
            {
                evaluations++;
                var omega = 0.5 * (from.Omega + to.Omega);
                var middle = new Point(omega, response.EigenvaluesAt(omega));
                Examine(response, from, middle);
                Examine(response, middle, to);
            }

            return;
        }

        NoteGains(to.Taus);
        var nearest = to.Taus.Min(tau => Math.Abs(tau.Real + 0.5));
        foreach (var tau in to.Taus.Where(tau => crossesPhase && Math.Abs(tau.Real + 0.5) <= nearest + 1e-6))
        {
            var lag = -(1 + 1 / tau).Phase;
            phase = Math.Min(phase, Math.Abs(lag));
            steps = Math.Min(steps, (lag > 0 ? lag : lag + 2 * Math.PI) / to.Omega);
        }
    }

    private static bool IsFar(Complex tau, Complex other) =>
        (tau - other).Magnitude > 0.25 * Math.Max(tau.Magnitude, 10 / GainRange);

    private void NoteGains(Complex[] taus)
    {
        foreach (var tau in taus.Where(tau => Math.Abs(tau.Imaginary) <= 1e-5 * Math.Abs(tau.Real) && tau.Real != 0))
        {
            var gain = 1 + 1 / tau.Real;
            (low, high) = gain > 1 ? (low, Math.Min(high, gain)) : (Math.Max(low, gain), high);
        }
    }

    private sealed record Point(double Omega, Complex[] Taus)
    {
        /// <summary>The sign of an eigenvalue that is zero but for rounding does not count.</summary>
        public int Above { get; } = Taus.Count(tau => tau.Imaginary > 0 && tau.Magnitude > 0.1 / GainRange);

        public int Left { get; } = Taus.Count(tau => tau.Real < -0.5);
    }
}
