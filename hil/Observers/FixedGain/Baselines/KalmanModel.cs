using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace EmbeddedObserver.Hil.Observers.FixedGain.Baselines;

/// <summary>One agent's sampled model and noise, as the spec states them. Arrays are column-major.</summary>
internal sealed class KalmanModel
{
    private readonly Matrix c;
    private readonly Dictionary<uint, Matrix> inverses = [];

    public KalmanModel(FixedGainDesign design)
    {
        var model = new SampledModel(design.Spec);
        (Spec, c, States, Outputs, OwnNoise) = (design.Spec, model.C, model.States, model.Outputs, model.OwnNoise(0));
        (F, G, W, StartCovariance) =
            (Flat.Of(model.F), Flat.Of(design.Sampled.G), Flat.Of(model.W), Flat.Of(model.Kalman.Predicted));
    }

    public Spec Spec { get; }

    public int States { get; }

    public int Outputs { get; }

    public double[] F { get; }

    public double[] G { get; }

    /// <summary>The covariance that the disturbance adds in one step.</summary>
    public double[] W { get; }

    /// <summary>(hQ₁)⁻¹.</summary>
    public Matrix OwnNoise { get; }

    /// <summary>
    /// That of a lone filter in its steady state, so that a filter trusts its start as much as the observers do.
    /// </summary>
    public double[] StartCovariance { get; }

    /// <summary>C⁺ of the outputs whose bits are set, with columns of zeros for the others.</summary>
    public Matrix InverseOf(uint outputs)
    {
        if (!inverses.TryGetValue(outputs, out var inverse))
        {
            inverses[outputs] = inverse = c.MapIndexed((row, _, entry) => (outputs >> row & 1) == 1 ? entry : 0).PseudoInverse();
        }

        return inverse;
    }
}
