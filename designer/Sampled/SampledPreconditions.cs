using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;

namespace EmbeddedObserver.Designer.Sampled;

/// <summary>Tells a plant that no observer can follow from one that only its sample time spoils.</summary>
internal static class SampledPreconditions
{
    /// <summary>The sampled Kalman filter of one agent, or the reason why there is none, in the terms of the spec.</summary>
    public static SampledKalman Kalman(Spec spec, Matrix f, Matrix w, Matrix v)
    {
        var (agent, weights) = (spec.Agent, spec.Weights);
        try
        {
            return f.IsFinite() && w.IsFinite() ? Numerics.Kalman.Discrete(f, agent.C, w, v) : throw new DesignException("overflow");
        }
        catch (DesignException failure)
        {
            // A fault of the plant itself is named by the continuous problem, with the mode as the user knows it.
            Numerics.Kalman.Continuous(agent.A, agent.C, agent.Bd.Congruence(weights.R.Inverse()), weights.Q1.Inverse().Symmetric());
            var fastest = Eigenvalues.SpectralRadius(agent.A);
            var advice = fastest * spec.SampleTime > 1
                ? FormattableString.Invariant($"a mode is hidden between samples or grows too fast. Use a design.sample_time below {1 / fastest:G2}")
                : "its slowest mode hardly moves in one step. Use a longer design.sample_time, or a smaller weights.R";
            throw new DesignException(
                FormattableString.Invariant($"the agent cannot be observed from samples {spec.SampleTime:G4} s apart: {advice}"), failure);
        }
    }
}
