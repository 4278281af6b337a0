using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation.Plants;
using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Hil.Observers.FixedGain.Sensors;

/// <summary>
/// The sensor noise that a design without relative sensing assumes: covariance (h(I⊗Q₁ + 𝓛⊗Q₂))⁻¹, of which neighbours share a
/// part. A draw costs time in proportion to the number of links.
/// </summary>
internal sealed class CorrelatedNoise
{
    private readonly FixedGainLayout layout;
    private readonly double[] couplings;
    private readonly double[][] directions;
    private readonly double[] solution;
    private readonly double[] residual;
    private readonly double[] search;
    private readonly double[] image;

    public CorrelatedNoise(FixedGainLayout layout)
    {
        // With TᵀhQ₁T = I and TᵀhQ₂T = diag(μ), each column of T is a channel of its own, with covariance (I + μ𝓛)⁻¹.
        var (spec, agents) = (layout.Spec, layout.Agents);
        var root = DenseRows.InverseRoot(spec.SampleTime * spec.Weights.Q1);
        var evd = (root.Transpose() * (spec.SampleTime * spec.Weights.Q2) * root).Evd(Symmetricity.Symmetric);
        this.layout = layout;
        couplings = [.. evd.D.Diagonal().Select(mu => Math.Max(mu, 0))];
        directions = (root * evd.EigenVectors).ToColumnArrays();
        (solution, residual, search, image) = (new double[agents], new double[agents], new double[agents], new double[agents]);
    }

    public void AddTo(AgentTable y, Chance chance)
    {
        for (var channel = 0; channel < couplings.Length; channel++)
        {
            Draw(couplings[channel], chance);
            for (var index = 0; index < y.Values.Length; index++)
            {
                y.Values[index] += directions[channel][index % y.Width] * solution[index / y.Width];
            }
        }
    }

    /// <summary>
    /// A right side b of covariance Ω = I + μ𝓛 gives Ω⁻¹b the covariance Ω⁻¹. Conjugate gradients solve for it.
    /// </summary>
    private void Draw(double mu, Chance chance)
    {
        for (var agent = 0; agent < residual.Length; agent++)
        {
            residual[agent] = chance.Gaussian();
        }

        for (var link = 0; link < layout.Links; link++)
        {
            if (layout.Neighbour(link) < layout.Owner(link))
            {
                var draw = Math.Sqrt(mu) * chance.Gaussian();
                residual[layout.Owner(link) - 1] += draw;
                residual[layout.Neighbour(link) - 1] -= draw;
            }
        }

        Array.Clear(solution);
        residual.CopyTo(search, 0);
        var size = Dot(residual, residual);
        var enough = 1e-10 * size / (1 + mu);
        for (var turn = 0; size > enough && turn < 2 * solution.Length; turn++)
        {
            search.CopyTo(image, 0);
            for (var link = 0; link < layout.Links; link++)
            {
                image[layout.Owner(link) - 1] += mu * (search[layout.Owner(link) - 1] - search[layout.Neighbour(link) - 1]);
            }

            var (length, previous) = (size / Dot(search, image), size);
            for (var agent = 0; agent < solution.Length; agent++)
            {
                solution[agent] += length * search[agent];
                residual[agent] -= length * image[agent];
            }

            size = Dot(residual, residual);
            for (var agent = 0; agent < solution.Length; agent++)
            {
                search[agent] = residual[agent] + size / previous * search[agent];
            }
        }
    }

    private static double Dot(double[] first, double[] second) =>
        MathNet.Numerics.Providers.LinearAlgebra.LinearAlgebraControl.Provider.DotProduct(first, second);
}
