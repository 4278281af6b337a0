using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Sampled;

/// <summary>
/// An <see cref="ErrorLoop"/> with the delay line in its state s = (ε̄[k], r[k−1], …, r[k−d]):
/// s[k+1] = A s[k] + B v[k] + (w[k], 0) and ε̂[k] = T s[k] − D v[k].
/// </summary>
internal sealed class DelayLine
{
    private readonly ErrorLoop loop;

    public DelayLine(ErrorLoop loop)
    {
        this.loop = loop;
        var (n, p, size) = (loop.States, loop.Residuals, loop.Size);
        D = loop.Delay == 0 ? loop.Now + loop.Delayed : loop.Now;
        (T, A, B) = (Matrices.Zeros(n, size), Matrices.Zeros(size, size), Matrices.Zeros(size, p));
        T.SetSubMatrix(0, 0, Matrices.Identity(n) - D * loop.H);
        B.SetSubMatrix(0, 0, -(loop.F * D));
        if (loop.Delay > 0)
        {
            T.SetSubMatrix(0, size - p, -loop.Delayed);
            A.SetSubMatrix(n, 0, loop.H);
            B.SetSubMatrix(n, 0, Matrices.Identity(p));
            for (var i = n + p; i < size; i++)
            {
                A[i, i - p] = 1;
            }
        }

        A.SetSubMatrix(0, 0, loop.F * T);
    }

    public Matrix A { get; }

    public Matrix B { get; }

    public Matrix T { get; }

    public Matrix D { get; }

    /// <summary>About the arithmetic operations of one <see cref="Solve"/> with gradients.</summary>
    public static double Work(ErrorLoop loop) => 50 * Math.Pow(loop.Size + 8, 3);

    /// <summary>Null when the loop is unstable.</summary>
    public SteadyState? Solve(bool withGradient)
    {
        if (PowerSeries.Of(A) is not { } lyapunov)
        {
            return null;
        }

        // P = A P Aᵀ + B V Bᵀ + W
        var (n, p, size) = (loop.States, loop.Residuals, loop.Size);
        var noise = B.Congruence(loop.V);
        noise.SetSubMatrix(0, 0, noise.SubMatrix(0, n, 0, n) + loop.W);
        var state = lyapunov.Solve(noise);
        var covariance = T.Congruence(state) + D.Congruence(loop.V);
        if (!withGradient)
        {
            return new SteadyState(covariance);
        }

        // With Λ = AᵀΛA + TᵀT and Y = Fᵀ[I 0]Λ:  ∂J/∂T = 2(T + YA)P  and  ∂J/∂D = 2(D − YB)V.
        var y = loop.F.TransposeThisAndMultiply(lyapunov.SolveAdjoint(T.TransposeThisAndMultiply(T)).SubMatrix(0, n, 0, size));
        var byT = 2 * (T + y * A) * state;
        var byNow = 2 * (D - y * B) * loop.V - byT.SubMatrix(0, n, 0, n).TransposeAndMultiply(loop.H);
        return new SteadyState(covariance, byNow, loop.Delay == 0 ? byNow : -byT.SubMatrix(0, n, size - p, p));
    }
}
