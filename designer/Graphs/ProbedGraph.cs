using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.Graphs;

/// <summary>
/// A graph too large to diagonalise, seen through one Lanczos run on all its <see cref="Probes"/> at once. That gives a quadrature
/// rule for trace f(𝓛) and an estimate of the diagonal of f(𝓛). The eigenvalue 0 is kept out of the run and counted exactly.
/// </summary>
internal sealed class ProbedGraph
{
    private const int Steps = 64;

    private readonly int[] component;
    private readonly int[] sizes;
    private readonly double lambdaMax;
    private readonly GaussRule rule;

    /// <summary>For each Lanczos vector Y, the diagonal of YZᵀ.</summary>
    private readonly List<float[]> diagonals = [];

    public ProbedGraph(SparseLaplacian laplacian, Action<string>? progress)
    {
        (component, var count) = laplacian.Components();
        sizes = new int[count];
        Array.ForEach(component, number => sizes[number]++);
        lambdaMax = laplacian.LambdaMaxBound();
        var probes = new Probes(laplacian);
        rule = new GaussRule(MultiplyAdd, probes.WithoutMeans(component, sizes), Steps);

        void MultiplyAdd(double[] x, double[] y)
        {
            progress?.Invoke($"estimating the graph's spectrum: step {diagonals.Count + 1} of {Steps}");
            diagonals.Add(probes.Diagonal(x));
            laplacian.MultiplyAdd(x, y);
        }
    }

    public Spectrum Spectrum()
    {
        var modes = rule.Modes(component.Length - sizes.Length)
            .FindAll(mode => mode is { Lambda: > 0, Weight: > 1e-9 })
            .ConvertAll(mode => mode with { Lambda = Math.Min(mode.Lambda, lambdaMax) });
        return new Spectrum([new Mode(0, sizes.Length), .. modes], lambdaMax, IsExact: false) { Probed = this };
    }

    /// <summary>The diagonal of f(𝓛), from f(𝓛)Z ≈ ‖Z‖ Σₖ (f(T)e₁)ₖ Yₖ with T the Jacobi matrix.</summary>
    public double[] Diagonal(Func<double, double> f)
    {
        // Only f's difference from its mean is left to the probes, as their error is in proportion to it.
        var values = Array.ConvertAll(rule.Nodes, node => f(Math.Clamp(node, 0, lambdaMax)));
        var (mean, atZero) = (Flat.Dot(values, Flat.Of(rule.Vectors.SubMatrix(0, 1, 0, values.Length).PointwisePower(2))), f(0));
        var coefficients = rule.Vectors * Matrix.Build.Dense(values.Length, 1, (k, _) => (values[k] - mean) * rule.Vectors[0, k]);
        var diagonal = Array.ConvertAll(component, number => mean + (atZero - mean) / sizes[number]);
        for (var k = 0; k < values.Length; k++)
        {
            var (coefficient, seen) = (rule.Norm * coefficients[k, 0], diagonals[k]);
            for (var agent = 0; agent < diagonal.Length; agent++)
            {
                diagonal[agent] += coefficient * seen[agent];
            }
        }

        return diagonal;
    }
}
