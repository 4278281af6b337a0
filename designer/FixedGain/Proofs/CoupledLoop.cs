using System.Numerics;
using EmbeddedObserver.Designer.Graphs;
using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Proofs;

/// <summary>The family of loops x[k+1] = A x[k] + λ U V x[k−d]. Any family A + λB is one, with U = B, V = I and d = 0.</summary>
internal sealed record CoupledLoop(Matrix A, Matrix U, Matrix V, int Delay)
{
    /// <summary>The largest size for which all poles are computed.</summary>
    public const int MaxDenseSize = 250;

    /// <summary>Of the state together with the delay line, which holds V x[k−1] to V x[k−d].</summary>
    public int Size => A.RowCount + V.RowCount * Delay;

    /// <summary>The same family without a delay, in the state that includes the delay line.</summary>
    public CoupledLoop Lifted()
    {
        if (Delay == 0)
        {
            return this;
        }

        var (n, m) = (A.RowCount, V.RowCount);
        var (a, u, v) = (Matrices.Zeros(Size, Size), Matrices.Zeros(Size, m), Matrices.Zeros(m, Size));
        a.SetSubMatrix(0, 0, A.Stack(V));
        for (var i = n + m; i < Size; i++)
        {
            a[i, i - m] = 1;
        }

        u.SetSubMatrix(0, 0, U);
        v.SetSubMatrix(0, Size - m, Matrices.Identity(m));
        return new CoupledLoop(a, u, v, 0);
    }

    /// <summary>The transition matrix of the state with its delay line.</summary>
    public Matrix At(double lambda) => Delay == 0 ? A + lambda * U * V : Lifted().At(lambda);

    /// <summary>I⊗A + 𝓛⊗UV: the transition matrix of a whole network, with each agent's delay line.</summary>
    public Matrix OnNetwork(Graph graph)
    {
        var lifted = Lifted();
        return Matrices.Identity(graph.Agents).KroneckerProduct(lifted.A)
            + LaplacianSpectrum.Laplacian(graph).KroneckerProduct(lifted.U * lifted.V);
    }

    public Complex[] Poles(double lambda) => Eigenvalues.Of(At(lambda));

    public double SpectralRadius(double lambda) =>
        lambda * U.Norm() == 0 ? Eigenvalues.SpectralRadius(A)
        : Size <= MaxDenseSize ? Eigenvalues.SpectralRadius(At(lambda))
        : GrowthPerStep(lambda);

    /// <summary>
    /// Runs the loop from a seeded state until it has changed by a factor of e⁶⁰⁰, and measures the second half. That gives the
    /// logarithm of the radius to about 1%, at a cost that does not depend on the delay.
    /// </summary>
    private double GrowthPerStep(double lambda)
    {
        const int MaxSteps = 1_000_000;
        var (n, m, random) = (A.RowCount, V.RowCount, new Random(1));
        var (step, v) = (Flat.Of(A.Append(lambda * U)), Flat.Of(V));
        var (x, next, line) = (new double[n + m], new double[n], new double[m * (Delay + 1)]);
        Flat.Of(Matrix.Build.Dense(n, 1, (_, _) => random.NextDouble() - 0.5)).CopyTo(x, 0);
        List<double> logs = [0];
        var (steps, window) = (0, Delay + 16);
        for (var energy = 0.0; steps < MaxSteps && (logs.Count < 16 || Math.Abs(logs[^1]) < 600);)
        {
            Flat.Multiply(v, x, line.AsSpan(steps % (Delay + 1) * m), m, n, 1);
            Array.Copy(line, (steps + 1) % (Delay + 1) * m, x, n, m);
            Flat.Multiply(step, x, next, n, n + m, 1);
            next.CopyTo(x, 0);
            energy += Flat.Dot(next, next);
            if (++steps % window == 0)
            {
                var size = Math.Max(Math.Sqrt(energy), 1e-150);
                (x, line, energy) =
                    (Array.ConvertAll(x, entry => entry / size), Array.ConvertAll(line, entry => entry / size), 0);
                logs.Add(logs[^1] + Math.Log(size));
            }
        }

        var half = logs.Count / 2;
        return Math.Exp((logs[^1] - logs[half]) / ((logs.Count - 1 - half) * window));
    }
}
