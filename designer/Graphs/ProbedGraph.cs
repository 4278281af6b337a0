using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EmbeddedObserver.Designer.Graphs;

/// <summary>
/// A graph too large to diagonalise, seen through one Lanczos run on all its <see cref="Probes"/> at once. That gives a
/// quadrature rule for trace f(𝓛) and an estimate of the diagonal of f(𝓛). The eigenvalue 0 is kept out of the run and counted
/// exactly. Memory traffic is what takes the time, so the probes are floats.
/// </summary>
internal sealed class ProbedGraph
{
    private readonly int[] component;
    private readonly int[] sizes;
    private readonly int[] degrees;
    private readonly bool hasFewProbes;
    private readonly double lambdaMax;
    private readonly double norm;
    private readonly GaussRule rule;

    /// <summary>For each Lanczos vector Y, the diagonal of YZᵀ.</summary>
    private readonly List<float[]> diagonals = [];

    public ProbedGraph(SparseLaplacian laplacian, Action<string>? progress)
    {
        (component, var count) = laplacian.Components();
        sizes = new int[count];
        Array.ForEach(component, number => sizes[number]++);
        degrees = [.. Enumerable.Range(0, component.Length).Select(agent => laplacian.Neighbours(agent).Length)];
        lambdaMax = laplacian.LambdaMaxBound();

        // A hub's eigenvalue lies far out and keeps drawing nodes to itself, so the rest of the spectrum needs more steps.
        var spread = lambdaMax * component.Length / (2.0 * laplacian.EdgeCount);
        var steps = (int)Math.Clamp(24 * Math.Sqrt(spread), 64, 160);
        var probes = new Probes(laplacian);
        var v = probes.WithoutMeans(component, sizes);
        var w = new float[v.Length];
        hasFewProbes = v.Length < 64L * component.Length;
        var (alphas, betas) = (new List<double>(), new List<double> { Subtract(v, 0, w) });
        while (alphas.Count < steps && betas[^1] > 1e-4 * alphas.LastOrDefault())
        {
            // βₖ₊₁ Yₖ₊₁ = 𝓛Yₖ − αₖYₖ − βₖYₖ₋₁, where v holds βₖYₖ and w holds βₖ₋₁Yₖ₋₁.
            progress?.Invoke($"estimating the graph's spectrum: step {alphas.Count + 1} of {steps}");
            var scale = (float)(1 / betas[^1]);
            diagonals.Add(probes.Diagonal(v, scale));
            alphas.Add(scale * Multiply(laplacian, scale, v, betas.Count > 1 ? (float)(-betas[^1] / betas[^2]) : 0, w));
            betas.Add(Subtract(w, (float)(alphas[^1] * scale), v));
            (v, w) = (w, v);
        }

        (norm, rule) = (betas[0], new GaussRule(alphas, betas));
    }

    public Spectrum Spectrum()
    {
        var modes = rule.Modes(component.Length - sizes.Length)
            .FindAll(mode => mode is { Lambda: > 0, Weight: > 1e-9 })
            .ConvertAll(mode => mode with { Lambda = Math.Min(mode.Lambda, lambdaMax) });
        return new Spectrum([new Mode(0, sizes.Length), .. modes], lambdaMax, IsExact: false) { Probed = this };
    }

    /// <summary>
    /// The diagonal of f(𝓛), from f(𝓛)Z ≈ ‖Z‖ Σₖ (f(T)e₁)ₖ Yₖ with T the Jacobi matrix. An agent's degree is the mean of the
    /// eigenvalues that it sees, so only the difference from f(degree) is left to the probes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Diagonal(Func<double, double> f)
    {
        var (values, atZero) = (Array.ConvertAll(rule.Nodes, node => f(Math.Clamp(node, 0, lambdaMax))), f(0));
        var coefficients = rule.Vectors * Matrix.Build.Dense(values.Length, 1, (k, _) => values[k] * rule.Vectors[0, k]);
        var probed = new double[component.Length];
        for (var k = 0; k < values.Length; k++)
        {
            var (coefficient, seen) = (norm * coefficients[k, 0], diagonals[k]);
            for (var agent = 0; agent < probed.Length; agent++)
            {
                probed[agent] += coefficient * seen[agent];
            }
        }

        // Few probes leave too much scatter at one agent. Then agents of the same degree share their mean.
        var guess = new double[degrees.Max() + 1];
        var (sums, counts) = (new double[guess.Length], new int[guess.Length]);
        for (var agent = 0; agent < probed.Length; agent++)
        {
            var degree = degrees[agent];
            guess[degree] = counts[degree]++ == 0 ? f(degree) : guess[degree];
            sums[degree] += probed[agent] -= guess[degree] * norm * diagonals[0][agent];
        }

        var (least, most) = (Math.Min(atZero, values.Min()), Math.Max(atZero, values.Max()));
        for (var agent = 0; agent < probed.Length; agent++)
        {
            var (degree, size) = (degrees[agent], sizes[component[agent]]);
            var rest = hasFewProbes && size > Probes.Lanes ? sums[degree] / counts[degree] : probed[agent];
            probed[agent] = Math.Clamp(guess[degree] + (atZero - guess[degree]) / size + rest, least, most);
        }

        return probed;
    }

    /// <summary>
    /// Y ← a𝓛X + bY, and returns trace XᵀY. The vectors have a fixed width, so every processor sums in the same order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Multiply(SparseLaplacian laplacian, float a, float[] x, float b, float[] y)
    {
        var from = MemoryMarshal.Cast<float, Vector256<float>>(x.AsSpan());
        var to = MemoryMarshal.Cast<float, Vector256<float>>(y.AsSpan());
        var (width, trace) = (from.Length / laplacian.Agents, 0.0);
        for (var at = 0; at < from.Length; at += 2)
        {
            var (agent, column) = Math.DivRem(at, width);
            var (first, second, firstSum, secondSum) = (from[at], from[at + 1], Vector256<float>.Zero, Vector256<float>.Zero);
            foreach (var neighbour in laplacian.Neighbours(agent))
            {
                firstSum += first - from[neighbour * width + column];
                secondSum += second - from[neighbour * width + column + 1];
            }

            (to[at], to[at + 1]) = (a * firstSum + b * to[at], a * secondSum + b * to[at + 1]);
            trace += Sum(first * to[at] + second * to[at + 1]);
        }

        return trace;
    }

    /// <summary>Y ← Y − aX, and returns the norm of Y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Subtract(float[] y, float a, float[] x)
    {
        var from = MemoryMarshal.Cast<float, Vector256<float>>(x.AsSpan());
        var to = MemoryMarshal.Cast<float, Vector256<float>>(y.AsSpan());
        var squares = 0.0;
        for (var at = 0; at < from.Length; at += 2)
        {
            var (first, second) = (to[at] -= a * from[at], to[at + 1] -= a * from[at + 1]);
            squares += Sum(first * first + second * second);
        }

        return Math.Sqrt(squares);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Sum(Vector256<float> values)
    {
        var half = values.GetLower() + values.GetUpper();
        return half[0] + half[1] + (half[2] + half[3]);
    }
}
