using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Proofs;
using EmbeddedObserver.Designer.FixedGain.Sampled;
using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Regulators;

/// <summary>
/// The sampled regulator problem of mode λ: x[k+1] = Fx[k] + Gu[k] with u[k] = K_absolute x[k] + λK_relative x[k−d], at the
/// cost xᵀ(Q₁ + λQ₂)x + uᵀRu a step.
/// </summary>
internal sealed class SampledPlant(Matrix f, Matrix g, ControllerSpec weights, double sampleTime, int delaySteps)
{
    public SampledPlant(Spec spec, SampledDesign sampled)
        : this(sampled.F, sampled.G, spec.Controller!, spec.SampleTime, spec.DelaySteps)
    {
    }

    public Matrix F => f;

    public Matrix G => g;

    public ControllerSpec Weights => weights;

    public double SampleTime => sampleTime;

    public Matrix R => weights.R;

    public Matrix Q(double lambda) => weights.Q1 + lambda * weights.Q2;

    /// <summary>The optimum without delay, u = −Gain · x.</summary>
    /// <exception cref="DesignException">The sample time hides a mode from the inputs.</exception>
    public RiccatiSolution Optimum(double lambda)
    {
        try
        {
            return Riccati.Discrete(F, G, Q(lambda), R);
        }
        catch (DesignException failure)
        {
            throw new DesignException(
                FormattableString.Invariant($"the agent cannot be regulated by commands {sampleTime:G4} s apart: ")
                + "a mode escapes between samples, or hardly moves in one. Change design.sample_time",
                failure);
        }
    }

    public CoupledLoop Loop(SampledRegulator gains) => new(F + G * gains.KAbsolute, G, gains.KRelative, delaySteps);

    /// <summary>The observer problem on (Fᵀ, Gᵀ), whose error loop is this closed loop transposed.</summary>
    public SampledModel Dual() => new(F.Transpose(), G.Transpose(), weights.Q1, weights.Q2, R, delaySteps);

    /// <summary>The regulator that gains of the <see cref="Dual"/> stand for. They act on the free response Fx.</summary>
    public SampledRegulator RegulatorOf(Gains dual) =>
        new(-dual.L.TransposeThisAndMultiply(F), -dual.K.TransposeThisAndMultiply(F));
}
