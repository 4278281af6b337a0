using EmbeddedObserver.Designer.FixedGain.Sampled;

namespace EmbeddedObserver.Designer.FixedGain.Certificates;

/// <summary>Works out the <see cref="SensorClaims"/> of gains that are stable with a sample in every step.</summary>
internal sealed class SensorLimits
{
    /// <summary>The most work, as (states + outputs × delay)³ × outputs, for which the coupled modes are examined.</summary>
    private const double MostCoupledWork = 3e5;

    /// <summary>Beyond this period the step scales a relative term down, and leaves its edge's differences out.</summary>
    private const int FullWeightPeriod = 3;

    /// <summary>A mode that no sensor sees has the radius 1, which rounding can raise by this much.</summary>
    private const double Rounding = 1e-5;

    private static readonly int[] Periods =
        [2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20, 25, 30, 40, 50, 75, 100, 150, 200, 300, 500, 1000];

    private readonly SampledModel model;
    private readonly Gains gains;
    private readonly LoneAgent lone;
    private readonly PeriodicFleet? fleet;
    private readonly bool isCoupled;

    private SensorLimits(SampledModel model, Gains gains, double lambdaMax)
    {
        this.model = model;
        this.gains = gains;
        lone = new LoneAgent(model, gains.L);
        isCoupled = !gains.IsUncoupled && lambdaMax > 0;
        var work = Math.Pow(model.Dynamics(gains).Size, 3) * model.Outputs;
        fleet = isCoupled && work <= MostCoupledWork ? new PeriodicFleet(model, lambdaMax) : null;
    }

    public static SensorClaims Of(SampledModel model, Gains gains, double lambdaMax) =>
        new SensorLimits(model, gains, lambdaMax).Claims();

    private static int LongestPeriod(Func<int, bool> holds) => Periods.TakeWhile(holds).LastOrDefault(1);

    private static Matrix Scaled(Matrix gain, IReadOnlyList<int> outputs, double factor) =>
        gain.MapIndexed((_, output, entry) => outputs.Contains(output) ? factor * entry : entry);

    private SensorClaims Claims()
    {
        int[] outputs = [.. Enumerable.Range(0, model.Outputs)];
        var periods = Array.ConvertAll(outputs, output => LongestPeriod(period => BearsPeriod([output], period)));
        if (outputs.Length > 1)
        {
            // One receiver often gives all outputs. If they bear less together, the tightest limit is lowered to that.
            var tightest = Array.IndexOf(periods, periods.Min());
            periods[tightest] = LongestPeriod(period => period <= periods[tightest] && BearsPeriod(outputs, period));
        }

        var outages = Array.ConvertAll(outputs, output => LongestOutage([output]));
        return new SensorClaims
        {
            Outputs = Array.ConvertAll(outputs, output => new SensorClaim
            {
                LongestPeriodSteps = periods[output],
                InnovationFactor = lone.InnovationFactor(output, periods[output]),
                LongestOutageSteps = outages[output],
                CarriedBy = CarrierOf(output),
                LongestRelativePeriodSteps = LongestRelativePeriod(output),
            }),
            LongestJointOutageSteps = LongestJointOutage(outages),
            CouplingChecked = !isCoupled || fleet is not null,
        };
    }

    private bool BearsPeriod(IReadOnlyList<int> slow, int period) =>
        lone.BearsPeriod(slow, period) && (fleet is null || fleet.SpectralRadius(gains, Without(slow), period) < 1);

    private int? LongestOutage(IReadOnlyList<int> lost) =>
        fleet is null || RadiusWithout(lost) <= 1 + Rounding ? lone.LongestOutage(lost) : 0;

    // Each of two redundant sensors may be lost, and yet not both.
    private int? LongestJointOutage(int?[] outages)
    {
        int[] all = [.. Enumerable.Range(0, outages.Length)];
        var shortest = LongestOutage(all) ?? int.MaxValue;
        var tolerant = Array.FindAll(all, output => (outages[output] ?? int.MaxValue) > shortest);
        if (tolerant.Length < 2 || LongestOutage(tolerant) is not { } joint)
        {
            return null;
        }

        return joint < tolerant.Min(output => outages[output] ?? int.MaxValue) ? joint : null;
    }

    private Carrier CarrierOf(int output)
    {
        if (fleet is null)
        {
            // Nothing was examined, so an output with a relative sensor is given the benefit of the doubt.
            return isCoupled && HasRelativeTerm(output) ? Carrier.RelativeSensor : Carrier.Nothing;
        }

        // Agents that have lost the output, and that each have a neighbour which has not, have modes with λ ≥ 1.
        var remaining = Without([output]);
        var anchored = fleet.Lambdas.Where(lambda => lambda > 1).Append(1);
        if (!model.RelativeSensing || !anchored.All(lambda => lone.IsWithinClaim(model.Covariance(remaining, lambda))))
        {
            return Carrier.Nothing;
        }

        return HasRelativeTerm(output) && RadiusWithout([output]) < 1 ? Carrier.RelativeSensor : Carrier.Neighbour;
    }

    private int? LongestRelativePeriod(int output)
    {
        if (fleet is null || !HasRelativeTerm(output))
        {
            return null;
        }

        var longest = LongestPeriod(period =>
        {
            var sampled = period <= FullWeightPeriod
                ? gains
                : new Gains(gains.L, Scaled(gains.K, [output], 0), Scaled(gains.M, [output], (double)FullWeightPeriod / period));
            return fleet.SpectralRadius(sampled, sampled with { M = Scaled(gains.M, [output], 0) }, period) < 1;
        });
        return longest < Periods[^1] ? longest : null;
    }

    private bool HasRelativeTerm(int output) => gains.M.Column(output).Exists(entry => entry != 0);

    private double RadiusWithout(IReadOnlyList<int> lost) => fleet!.SpectralRadius(Without(lost), Without(lost), period: 1);

    // Without its own sample an agent has neither its own term nor the differences.
    private Gains Without(IReadOnlyList<int> outputs) => new(Scaled(gains.L, outputs, 0), Scaled(gains.K, outputs, 0), gains.M);
}
