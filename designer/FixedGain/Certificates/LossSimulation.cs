using System.Runtime.CompilerServices;
using EmbeddedObserver.Designer.FixedGain.Proofs;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Certificates;

/// <summary>
/// Simulates only what losses add to the error: the network with seeded random losses, driven by each agent's first round of loss
/// noise. The far larger error of the mean network is known exactly, and so brings no scatter.
/// </summary>
internal sealed class LossSimulation
{
    /// <summary>The first batch lets the error settle; the scatter of the others gives the standard error.</summary>
    private const int Batches = 11;

    private const double Budget = 1e8;

    private readonly CoupledLoop loop;
    private readonly SparseLaplacian links;
    private readonly double rate;
    private readonly int n, m, stepsPerBatch;
    private readonly Random random = new(1);

    public LossSimulation(CoupledLoop loop, Graph graph, double rate)
    {
        (this.loop, links, this.rate, n, m) = (loop, new SparseLaplacian(graph), rate, loop.A.RowCount, loop.V.RowCount);
        var workPerStep = links.Agents * (n + 8.0) * (n + m + 4) + links.EdgeCount * (m + 20.0);
        stepsPerBatch = (int)(Budget / Batches / workPerStep);
    }

    /// <summary>Whether a batch lasts several time constants of the slowest mode.</summary>
    public bool Settles(double spectralRadius) => stepsPerBatch >= 3 / (1 - spectralRadius) + loop.Delay;

    /// <summary>The mean of Σᵢ‖ε̂ᵢ‖² and its standard error; null when the error grew beyond any use.</summary>
    public (double Mean, double StandardError)? Run(Matrix[] noise)
    {
        var factors = Array.ConvertAll(noise, covariance => Flat.Of(covariance.SemidefiniteFactor()));
        var (x, line) = (new double[n * links.Agents], new double[(loop.Delay + 1) * m * links.Agents]);
        var means = Enumerable.Range(0, Batches).Select(batch => Batch(batch * stepsPerBatch, x, line, factors)).ToArray()[1..];
        var mean = means.Average();
        var variance = means.Sum(value => (value - mean) * (value - mean)) / (means.Length - 1);
        return double.IsFinite(variance) && means[^1] < 1e6 * means[0] ? (mean, Math.Sqrt(variance / means.Length)) : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Batch(int first, double[] x, double[] line, double[][] factors)
    {
        var (agents, slots, sum) = (links.Agents, loop.Delay + 1, 0.0);
        var (step, v) = (Flat.Of(loop.A.Append(loop.U)), Flat.Of(loop.V));
        var input = new double[n + m];
        for (var k = first; k < first + stepsPerBatch; k++)
        {
            Flat.Multiply(v, x, line.AsSpan(k % slots * m * agents), m, n, agents);
            var delayed = line.AsSpan((k + 1) % slots * m * agents);
            for (var i = 0; i < agents; i++)
            {
                var error = x.AsSpan(i * n, n);
                error.CopyTo(input);
                Array.Clear(input, n, m);
                foreach (var j in links.Neighbours(i))
                {
                    for (var o = random.NextDouble() < rate ? m : 0; o < m; o++)
                    {
                        input[n + o] += delayed[i * m + o] - delayed[j * m + o];
                    }
                }

                // Only the noise's covariance matters to the mean square, so random signs serve.
                Flat.Multiply(step, input, error, n, n + m, 1);
                for (var column = 0; column < factors[i].Length; column += n)
                {
                    Flat.AddScaled(error, 2 * random.Next(2) - 1, factors[i].AsSpan(column, n));
                }
            }

            sum += Flat.Dot(x, x);
        }

        return sum / stepsPerBatch;
    }
}
