using System.Collections.Concurrent;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Kalman.Predictions;

/// <summary>How the errors of one kind of agent move.</summary>
internal sealed class AgentMotion
{
    /// <summary>Rounding splits a triple eigenvalue by about this share of the matrix's size.</summary>
    private const double EigenvalueBlur = 1e-5;

    private const int MostSignIterations = 100;

    private readonly ConcurrentDictionary<double, Matrix> withinStep = [];
    private readonly double sampleTime;
    private readonly bool isDiscrete;

    public AgentMotion(KalmanSpec spec, double[] parameters)
    {
        var model = new LinearModel(spec, parameters);
        sampleTime = spec.SampleTime;
        isDiscrete = spec.Dynamics.IsDiscrete;
        F = model.F;
        W = model.W;
        Rate = isDiscrete ? model.A - Matrices.Identity(F.RowCount) : model.A;

        var a = model.A;
        var isTriangular = a.StrictlyLowerTriangle().Norm() == 0 || a.StrictlyUpperTriangle().Norm() == 0;
        var modes = isTriangular ? a.Diagonal().Select(entry => new System.Numerics.Complex(entry, 0)) : Eigenvalues.Of(a);
        double[] growth = [.. modes.Select(mode => isDiscrete ? mode.Magnitude - 1 : mode.Real)];
        var blur = isTriangular ? 0 : EigenvalueBlur * Rate.Norm();
        HasGrowingMode = growth.Any(rate => rate > blur);
        LastingModes = LastingSubspace(a, [.. growth.Where(rate => rate < -blur)]);
    }

    public Matrix F { get; }

    public Matrix W { get; }

    /// <summary>A, or A − I for a discrete model: it has F's invariant subspaces, without F's closeness to I.</summary>
    public Matrix Rate { get; }

    public bool HasGrowingMode { get; }

    /// <summary>Orthonormal columns that span the modes which do not decay; null where all do.</summary>
    public Matrix? LastingModes { get; }

    /// <summary>Moves the state by a part of a step. A discrete model stays where it is.</summary>
    public Matrix Within(double fraction) =>
        withinStep.GetOrAdd(isDiscrete ? 0 : fraction, part => Exponential.Of(Rate * (part * sampleTime)));

    /// <summary>
    /// The range of (I + sign S)/2, where S has the lasting modes in the right half-plane and the others in the left.
    /// </summary>
    private Matrix? LastingSubspace(Matrix a, double[] decayRates)
    {
        var n = a.RowCount;
        var identity = Matrices.Identity(n);
        if (decayRates.Length == 0 || decayRates.Length == n)
        {
            return decayRates.Length == 0 ? identity : null;
        }

        var shift = -decayRates.Max() / 2;
        var sign = isDiscrete ? (a + (1 - shift) * identity).LU().Solve(a - (1 - shift) * identity) : a + shift * identity;
        for (var iteration = 0; iteration < MostSignIterations; iteration++)
        {
            var next = 0.5 * (sign + sign.Inverse());
            var change = (next - sign).Norm();
            sign = next;
            if (!(change > 1e-13 * sign.Norm()))
            {
                break;
            }
        }

        return sign.IsFinite() ? (identity + sign).Svd().U.SubMatrix(0, n, 0, n - decayRates.Length) : identity;
    }
}
