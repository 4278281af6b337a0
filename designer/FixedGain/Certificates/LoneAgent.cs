using EmbeddedObserver.Designer.Numerics;

namespace EmbeddedObserver.Designer.FixedGain.Certificates;

/// <summary>
/// The error of an agent without neighbours when some of its outputs have no sample. It is also the fleet's mode λ = 0.
/// </summary>
internal sealed class LoneAgent
{
    /// <summary>An outage is followed for 2²⁴ steps.</summary>
    private const int Doublings = 24;

    private readonly SampledModel model;
    private readonly Matrix gain;
    private readonly CovarianceStep fullStep;
    private readonly Matrix nominal;

    /// <summary>For a gain L that is stable with a sample in every step.</summary>
    public LoneAgent(SampledModel model, Matrix gain)
    {
        this.model = model;
        this.gain = gain;
        fullStep = StepWithout([]);
        nominal = fullStep.SteadyState() ?? throw new DesignException("the gain L is unstable; design it again from its spec");
    }

    /// <summary>Whether no state's error is more than the claimed factor above what it is with every sample.</summary>
    public bool IsWithinClaim(Matrix? covariance)
    {
        // A state that no noise reaches has no error, apart from rounding.
        var rounding = 1e-20 * nominal.Trace();
        var factor = SensorClaims.ErrorFactor * SensorClaims.ErrorFactor;
        return covariance is not null && Enumerable.Range(0, model.States)
            .All(state => covariance[state, state] <= (factor * nominal[state, state]) + rounding);
    }

    /// <summary>Judges the error in the last step before a sample, when these outputs have one in every so many steps.</summary>
    public bool BearsPeriod(IReadOnlyList<int> slow, int period) => IsWithinClaim(BeforeSample(slow, period));

    /// <summary>The size of an output's innovation at a period that it bears, over that with a sample in every step.</summary>
    public double InnovationFactor(int output, int period)
    {
        return Math.Sqrt(Variance(BeforeSample([output], period)!) / Variance(nominal));

        double Variance(Matrix covariance) => (model.Seen(covariance) + model.OwnNoise(0))[output, output];
    }

    /// <summary>The steps for which these outputs may be lost; null if the error never leaves the claim.</summary>
    public int? LongestOutage(IReadOnlyList<int> lost)
    {
        var step = StepWithout(lost);
        List<CovarianceStep> doubled = [step];
        while (doubled.Count <= Doublings && IsWithinClaim(doubled[^1].Apply(nominal)))
        {
            doubled.Add(doubled[^1].Then(doubled[^1]));
        }

        if (doubled.Count > Doublings && IsWithinClaim(step.SteadyState()))
        {
            return null;
        }

        // The last entry went too far, so the others give the answer's binary digits.
        var steps = 0;
        var covariance = nominal;
        for (var digit = doubled.Count - 2; digit >= 0; digit--)
        {
            var later = doubled[digit].Apply(covariance);
            if (IsWithinClaim(later))
            {
                covariance = later;
                steps += 1 << digit;
            }
        }

        return steps;
    }

    private Matrix? BeforeSample(IReadOnlyList<int> slow, int period) =>
        fullStep.Then(StepWithout(slow).Repeated(period - 1)).SteadyState();

    // ε̂ ← (I − LC)(F ε̂ + w) − L v, with zeros in the columns of L that have no sample.
    private CovarianceStep StepWithout(IReadOnlyList<int> outputs)
    {
        var used = gain.MapIndexed((_, output, entry) => outputs.Contains(output) ? 0 : entry);
        var kept = Matrices.Identity(model.States) - (used * model.C);
        return new CovarianceStep(kept * model.F, kept.Congruence(model.W) + used.Congruence(model.OwnNoise(0)));
    }
}
