using System.Numerics;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Regulators;
using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Designer.Kalman.Control;

/// <summary>
/// Why observer and regulator do not separate exactly. A node moves its estimate of a neighbour by the last command that it
/// heard. With a commands unheard, that estimate is off by e[k] = Σ_{q=1..a} F^{q−1}G (u[k−q] − u[k−a−1]) = E(z)u, which
/// K_relative turns into a disturbance of the node's own command.
/// </summary>
internal static class UnheardCommands
{
    private const int Frequencies = 300;
    private const double LowestFrequency = 1e-5;

    /// <summary>
    /// The peak of ‖S_λ K_relative E‖ over frequencies and modes, where S_λ is the loop's input sensitivity. Times the largest
    /// degree, which bounds the norm of the adjacency matrix, it bounds the gain around that loop.
    /// </summary>
    public static double LoopGain(SampledPlant plant, SampledRegulator gains, int unheard, IEnumerable<double> lambdas)
    {
        var (f, g) = (plant.F.ToComplex(), plant.G.ToComplex());
        var modeGains = lambdas.Select(lambda => (gains.KAbsolute + lambda * gains.KRelative).ToComplex()).ToArray();
        var responses = new List<Matrix<Complex>>();
        for (var moved = plant.G; responses.Count < unheard; moved = plant.F * moved)
        {
            responses.Add((gains.KRelative * moved).ToComplex());
        }

        var peak = 0.0;
        for (var point = 0; point <= Frequencies && unheard > 0; point++)
        {
            var omega = Math.PI * Math.Pow(LowestFrequency, (double)point / Frequencies);
            Complex Delay(int steps) => Complex.FromPolarCoordinates(1, -omega * steps);
            var misjudged =
                responses.Select((response, q) => response * (Delay(q + 1) - Delay(unheard + 1))).Aggregate((a, b) => a + b);
            var z = Matrix<Complex>.Build.DenseDiagonal(f.RowCount, Delay(-1));
            foreach (var k in modeGains)
            {
                peak = Math.Max(peak, (misjudged + k * (z - f - g * k).LU().Solve(g * misjudged)).FrobeniusNorm());
            }
        }

        return peak;
    }
}
