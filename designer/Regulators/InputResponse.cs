using System.Numerics;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Proofs;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace EmbeddedObserver.Designer.Regulators;

/// <summary>
/// The closed loop's transfer function T from an error δ of the actuators to the command, in one mode. Actuators that apply κu
/// make δ = (κ − 1)u, so the loop has a pole at z exactly when κ = 1 + 1/τ for an eigenvalue τ of T(z).
/// </summary>
internal sealed class InputResponse
{
    private readonly CoupledLoop[] loops;
    private readonly double lambda;
    private readonly Matrix<Complex> g, closed, absolute, relative;
    private readonly (Matrix<Complex> F, Matrix<Complex> Kept, Matrix<Complex> Coupling)? errors;

    /// <param name="plant">The agent.</param>
    /// <param name="regulator">Its gains.</param>
    /// <param name="observer">Null for feedback from true states.</param>
    /// <param name="lambda">The mode.</param>
    public InputResponse(
        SampledPlant plant, SampledRegulator regulator, (SampledModel Model, Gains Gains)? observer, double lambda)
    {
        this.lambda = lambda;
        loops = [plant.Loop(regulator)];
        (g, closed) = (plant.G.ToComplex(), loops[0].A.ToComplex());
        (absolute, relative) = (regulator.KAbsolute.ToComplex(), regulator.KRelative.ToComplex());
        if (observer is var (model, gains))
        {
            loops = [loops[0], model.Dynamics(gains)];
            var kept = Matrices.Identity(model.States) - gains.L * model.C;
            errors = (model.F.ToComplex(), kept.ToComplex(), ((gains.K + gains.M) * model.C).ToComplex());
        }
    }

    public int Delay => loops[0].Delay;

    /// <summary>The poles of T, near which it changes fast. A long delay line is left out.</summary>
    public IEnumerable<Complex> Poles => loops.SelectMany(loop => loop.Size <= 100 ? loop.Poles(lambda) : Eigenvalues.Of(loop.A));

    /// <summary>The eigenvalues of T(e^{iω}).</summary>
    public Complex[] EigenvaluesAt(double omega)
    {
        var z = Matrix<Complex>.Build.DenseDiagonal(g.RowCount, Complex.FromPolarCoordinates(1, omega));
        var link = Complex.FromPolarCoordinates(lambda, -omega * Delay);
        var t = (absolute + link * relative) * (z - closed - g * (link * relative)).LU().Solve(g);
        if (errors is var (f, kept, coupling))
        {
            // The observer does not know δ. It makes ε̄[k+1] = Fε̂[k] + Gδ[k], and the command falls short by Eδ.
            var corrected = kept - link * coupling;
            var e = (absolute * corrected + link * relative) * (z - f * corrected).LU().Solve(g);
            t = t - t * e - e;
        }

        return Eigenvalues.Of(t);
    }
}
