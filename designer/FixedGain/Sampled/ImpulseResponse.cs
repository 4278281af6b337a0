using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Sampled;

/// <summary>
/// Solves an <see cref="ErrorLoop"/> by summing its impulse response, at a cost per step that does not depend on the delay.
/// The sensitivities of ε̂[k] to ε̂, r and ε̄ of j steps before are
/// <code>
/// a[0] = I,   b[j] = −a[j]·Now − a[j−d]·Delayed,   g[j] = a[j] + b[j]·H,   a[j+1] = g[j]·F
/// </code>
/// and the covariance is Σ b V bᵀ + g W gᵀ. The gradient runs the same recursion backwards.
/// </summary>
internal sealed class ImpulseResponse(ErrorLoop loop)
{
    /// <summary>The share of the cost that the last steps, continued for as long again, may still add.</summary>
    private const double Tail = 1e-9;

    private const int MaxSteps = 2_000_000;

    /// <summary>
    /// A gradient needs the whole response in memory, so it sees no more steps than fit into this many numbers.
    /// </summary>
    private const int MaxStored = 8_000_000;

    private readonly int n = loop.States, p = loop.Residuals, d = loop.Delay;
    private readonly double[] f = Flat.Of(loop.F), w = Flat.Of(loop.W), h = Flat.Of(loop.H), v = Flat.Of(loop.V);
    private readonly double[] now = Flat.Of(-loop.Now), delayed = Flat.Of(-loop.Delayed);
    private readonly double[] term = new double[loop.States * Math.Max(loop.States, loop.Residuals)];

    /// <summary>
    /// About the arithmetic operations of one <see cref="Solve"/> with gradients, for a response that decays so.
    /// </summary>
    public static double Work(ErrorLoop loop, double spectralRadius)
    {
        var (n, p) = (loop.States + 4.0, loop.Residuals + 2.0);
        return (12 / (1 - spectralRadius) + 30 * loop.Delay) * 3 * n * (3 * n * p + 2 * n * n);
    }

    /// <summary>Null when the response grows.</summary>
    public SteadyState? Solve(bool withGradient)
    {
        var limit = withGradient ? MaxStored / (n * n) : MaxSteps;
        var (history, window) = (new List<double[]>(), d + 16);
        var (b, g, bv, gw, covariance) =
            (new double[n * p], new double[n * n], new double[n * p], new double[n * n], new double[n * n]);
        var (total, recent, earlier, steps) = (0.0, 0.0, 0.0, 0);
        history.Add(Flat.Of(Matrices.Identity(n)));
        while (true)
        {
            // Without a gradient only the last d + 1 entries are needed, and the history is a ring.
            Step(history[steps % history.Count], steps >= d ? history[(steps - d) % history.Count] : null, b, g, bv, gw);
            recent += Flat.Dot(b, bv) + Flat.Dot(g, gw);
            AddByTranspose(covariance, bv, b, p, n);
            AddByTranspose(covariance, gw, g, n, n);
            if (++steps % window == 0)
            {
                total += recent;
                earlier = steps <= limit / 2 ? Math.Max(recent, earlier * 0.99) : earlier;
                if (!double.IsFinite(total) || (steps >= limit && recent > earlier))
                {
                    return null;
                }

                if (steps >= limit || (steps > window && recent * steps <= Tail * total * window))
                {
                    break;
                }

                recent = 0;
            }

            if (withGradient || steps <= d)
            {
                history.Add(new double[n * n]);
            }

            Flat.Multiply(g, f, history[steps % history.Count], n, n, n);
        }

        var state = new SteadyState(Matrix.Build.Dense(n, n, covariance).Symmetric());
        return withGradient ? WithGradient(state, history) : state;
    }

    private void Step(double[] a, double[]? earlierA, double[] b, double[] g, double[] bv, double[] gw)
    {
        Flat.Multiply(a, now, b, n, n, p);
        if (earlierA is not null)
        {
            Add(b, earlierA, delayed, n, p);
        }

        a.CopyTo(g, 0);
        Add(g, b, h, p, n);
        Flat.Multiply(b, v, bv, n, p, p);
        Flat.Multiply(g, w, gw, n, n, n);
    }

    private SteadyState WithGradient(SteadyState state, List<double[]> history)
    {
        // These hold half of ∂J/∂a, ∂J/∂b and ∂J/∂g.
        var (byA, byG, b, g) = (new double[n * n], new double[n * n], new double[n * p], new double[n * n]);
        var byB = Enumerable.Range(0, d + 1).Select(_ => new double[n * p]).ToArray();
        var (byNow, byDelayed) = (new double[n * p], new double[n * p]);
        for (var j = history.Count - 1; j >= 0; j--)
        {
            var (current, later) = (byB[j % (d + 1)], byB[(j + d) % (d + 1)]);
            Step(history[j], j >= d ? history[j - d] : null, b, g, current, byG);
            AddByTranspose(byG, byA, f, n, n);
            AddByTranspose(current, byG, h, n, p);
            byG.CopyTo(byA, 0);
            AddByTranspose(byA, current, now, p, n);
            AddByTranspose(byA, later, delayed, p, n);
            var transposed = Flat.Transpose(history[j], n);
            Add(byNow, transposed, current, n, p);
            Add(byDelayed, transposed, later, n, p);
        }

        return state with { ByNow = -2 * Matrix.Build.Dense(n, p, byNow), ByDelayed = -2 * Matrix.Build.Dense(n, p, byDelayed) };
    }

    /// <summary>sum += left·right, where sum and left have n rows.</summary>
    private void Add(double[] sum, double[] left, double[] right, int inner, int columns)
    {
        Flat.Multiply(left, right, term, n, inner, columns);
        Flat.AddScaled(sum, 1, term.AsSpan(0, sum.Length));
    }

    /// <summary>sum += left·rightᵀ.</summary>
    private void AddByTranspose(double[] sum, double[] left, double[] right, int inner, int columns)
    {
        Flat.MultiplyByTranspose(left, right, term, n, inner, columns);
        Flat.AddScaled(sum, 1, term.AsSpan(0, sum.Length));
    }
}
