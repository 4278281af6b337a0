using EmbeddedObserver.Designer.Designs;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace EmbeddedObserver.Hil.Baselines;

/// <summary>One agent's sampled model and noise, as the spec states them. Arrays are column-major.</summary>
internal sealed class KalmanModel
{
    private readonly Matrix c;
    private readonly Dictionary<uint, Matrix> inverses = [];

    public KalmanModel(Design design)
    {
        var (agent, weights, h) = (design.Spec.Agent, design.Spec.Weights, design.Spec.SampleTime);
        var w = Exponential.Gramian(agent.A, agent.Bd.Congruence(weights.R.Inverse()), h);
        (Spec, c, States, Outputs) = (design.Spec, agent.C, agent.A.RowCount, agent.C.RowCount);
        OwnNoise = (h * weights.Q1).Inverse();
        (F, G, W) = (Flat.Of(design.Sampled.F), Flat.Of(design.Sampled.G), Flat.Of(w));
        StartCovariance = Flat.Of(Kalman.Discrete(design.Sampled.F, c, w, OwnNoise).Predicted);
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

    /// <summary>That of a lone filter in its steady state, so that a filter trusts its start as much as the observers do.</summary>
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
