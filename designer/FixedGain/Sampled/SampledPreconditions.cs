using EmbeddedObserver.Designer.Numerics;
using EmbeddedObserver.Designer.Specs;
using static System.FormattableString;

namespace EmbeddedObserver.Designer.FixedGain.Sampled;

/// <summary>Tells a plant that no observer can follow from one that only its sample time spoils.</summary>
internal static class SampledPreconditions
{
    /// <summary>The sampled Kalman filter of one agent, or the reason why there is none, in the terms of the spec.</summary>
    public static SampledKalman Kalman(Spec spec, Matrix f, Matrix w, Matrix v)
    {
        SampledKalman filter;
        try
        {
            filter = f.IsFinite() && w.IsFinite() ? SteadyKalman.Discrete(f, spec.Agent.C, w, v) : throw Unobservable(spec);
        }
        catch (DesignException)
        {
            // A fault of the plant itself is named by the continuous problem, with the mode as the user knows it.
            ContinuousError(spec);
            throw Unobservable(spec);
        }

        // Rounding can leave a hidden mode just visible, and the filter then exists with an absurd error.
        return HasModesThatSampleAlike(spec) && filter.Filtered.Trace() > 1e10 * ContinuousError(spec)
            ? throw Unobservable(spec)
            : filter;
    }

    private static double ContinuousError(Spec spec)
    {
        var (agent, weights) = (spec.Agent, spec.Weights);
        return SteadyKalman.Continuous(
            agent.A, agent.C, agent.Bd.Congruence(weights.R.Inverse()), weights.Q1.Inverse().Symmetric(),
            UnseenStates.Wording(agent)).S.Trace();
    }

    /// <summary>Two modes whose frequencies differ by a multiple of the sampling frequency.</summary>
    private static bool HasModesThatSampleAlike(Spec spec)
    {
        var modes = Eigenvalues.Of(spec.SampleTime / Math.Tau * spec.Agent.A);
        return Array.Exists(modes, a => Array.Exists(
            modes, b => a.Imaginary - b.Imaginary is > 0.5 and var turns && Math.Abs(turns - Math.Round(turns)) < 1e-5));
    }

    private static DesignException Unobservable(Spec spec)
    {
        var fastest = Eigenvalues.SpectralRadius(spec.Agent.A);
        var advice = fastest * spec.SampleTime > 1
            ? Invariant($"a mode is hidden between samples or grows too fast. Use a design.sample_time below {1 / fastest:G2}")
            : "its slowest mode hardly moves in one step. Use a longer design.sample_time, or a smaller weights.R";
        return new DesignException(
            Invariant($"the agent cannot be observed from samples {spec.SampleTime:G4} s apart: {advice}"));
    }
}
