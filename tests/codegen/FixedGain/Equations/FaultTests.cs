using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Designer.FixedGain.Proofs;
using EmbeddedObserver.Designer.FixedGain.Sampled;

namespace EmbeddedObserver.Codegen.Tests.FixedGain.Equations;

/// <summary>
/// The platoon under faults. An error below 2.5 m is ordinary noise, since the position sensor's reaches 2.6 m.
/// </summary>
public partial class FaultTests
{
    private const double Settled = 2.5;

    private static readonly CompiledDesign Plain = CompiledDesign.Compile(Platoon.Plain);
    private static readonly CompiledDesign Gated = CompiledDesign.Compile(Platoon.Gated);
    private static readonly CompiledDesign GatedFloat = CompiledDesign.Compile(Platoon.Gated, Precision.Binary32);

    [Fact]
    public void An_outlier_is_rejected_and_reported_with_its_innovation()
    {
        var convoy = Cruising(Gated);
        convoy.Position = (car, value) => car == 2 ? value + 100 : value;

        Assert.InRange(convoy.Run(1), 0, Settled);
        Assert.Equal([0u, 0u, 1u, 0u, 0u], convoy.Observers.Select(observer => observer.GatedOutputs));
        Assert.InRange(convoy.Observers[2].Innovation(0), 95, 105);
    }

    [Fact]
    public void A_wild_gap_sample_is_rejected_at_both_ends_of_its_edge()
    {
        var convoy = Cruising(Gated);
        convoy.Gap = (car, value) => car == 2 ? value + 20 : value;

        Assert.InRange(convoy.Run(1), 0, Settled);
        Assert.Equal([0u, 1u, 1u, 0u],
            convoy.Observers[1..3].SelectMany(car => new[] { car.GatedNeighbourOutputs(0), car.GatedNeighbourOutputs(1) }));
    }

    [Fact]
    public void One_outlier_in_five_never_opens_the_gate()
    {
        var (convoy, samples) = (Cruising(Gated), 0);
        convoy.Position = (car, value) => car == 2 && samples++ % 5 == 0 ? value + 30 : value;

        Assert.InRange(convoy.Run(2000), 0, Settled);
    }

    [Fact]
    public void A_true_jump_is_followed_at_the_eleventh_sample()
    {
        var convoy = Cruising(Gated);
        convoy.Move(1000, 2);

        convoy.Run(10);
        Assert.InRange(convoy.ErrorOf(2), 990, 1010);
        convoy.Run(1);
        Assert.Equal(1u, convoy.Observers[2].RestartedOutputs);
        Assert.InRange(convoy.Run(200), 0, 5);
        Assert.InRange(convoy.Run(200), 0, Settled);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(300)]
    [InlineData(30_000)]
    public void A_start_at_the_wrong_speed_converges(double speed)
    {
        var convoy = new Convoy(Gated, speed);
        convoy.Run(300);

        Assert.InRange(convoy.Run(200), 0, Settled);
    }

    [Fact]
    public void The_fleet_recovers_from_an_outage_in_which_its_speed_changed()
    {
        var convoy = Cruising(Gated);
        (convoy.Position, convoy.Gap, convoy.Speed) = ((_, _) => double.NaN, (_, _) => double.NaN, 5);
        Assert.True(convoy.Run(3000) > 1000);

        (convoy.Position, convoy.Gap) = ((_, value) => value, (_, value) => value);
        convoy.Run(200);

        Assert.InRange(convoy.Run(200), 0, Settled);
    }

    [Fact]
    public void A_car_without_a_position_sensor_starts_from_its_neighbours_and_follows_their_jump()
    {
        var convoy = new Convoy(Gated, 25) { Position = (car, value) => car == 2 ? double.NaN : value };
        Assert.InRange(convoy.Run(1), 0, 3);
        convoy.Run(200);
        Assert.InRange(convoy.Run(200), 0, Settled);

        convoy.Move(1000, 0, 1, 2, 3, 4);
        convoy.Run(400);

        Assert.InRange(convoy.Run(200), 0, Settled);
    }

    [Fact]
    public void A_neighbour_that_is_wrong_for_good_never_drags_cars_whose_own_sensors_work()
    {
        var convoy = Cruising(Gated);
        convoy.Position = (car, value) => car == 2 ? value + 200 : value;

        Assert.InRange(convoy.Run(3000, 0, 1, 3, 4), 0, Settled);
    }

    [Fact]
    public void The_fleet_stays_stable_without_gap_sensors_although_K_alone_is_not()
    {
        var gains = Platoon.Plain.Sampled;
        var withoutM = new SampledModel(Platoon.Plain.Spec).Dynamics(new Gains(gains.L, gains.K, 0 * gains.M));
        Assert.NotNull(StabilityProof.FindFailure(withoutM, Platoon.Plain.Certificate.LambdaMax));

        var convoy = Cruising(Plain);
        convoy.Gap = (_, _) => double.NaN;

        Assert.InRange(convoy.Run(3000), 0, 3);
    }

    [Theory]
    [InlineData(10, 1)]
    [InlineData(1, 4)]
    [InlineData(10, 3)]
    [InlineData(1, 5)]
    [InlineData(1, 10)]
    [InlineData(1, 50)]
    [InlineData(10, 10)]
    public void Sensors_that_report_only_every_few_steps_keep_the_fleet_settled(int positionPeriod, int gapPeriod)
    {
        var (convoy, step) = (Cruising(Plain), 0);
        convoy.Position = (_, value) => step % positionPeriod == 0 ? value : double.NaN;
        convoy.Gap = (_, value) => step % gapPeriod == 0 ? value : double.NaN;

        for (; step < 2000; step++)
        {
            Assert.InRange(convoy.Run(1), 0, 5);
        }
    }

    [Theory]
    [InlineData(double.MaxValue)]
    [InlineData(-1e200)]
    [InlineData(1e149)]
    [InlineData(1e99)]
    [InlineData(1e38)]
    [InlineData(9e17)]
    [InlineData(1e14)]
    public void Huge_garbage_in_any_input_is_outlived(double garbage)
    {
        foreach (var (compiled, place) in new[] { Plain, Gated, GatedFloat }.SelectMany(
            compiled => Enumerable.Range(0, 3).Select(place => (compiled, place))))
        {
            var convoy = Cruising(compiled, speed: 0);
            convoy.Position = (car, value) => (place, car) == (0, 2) ? garbage : value;
            convoy.Gap = (car, value) => (place, car) == (1, 2) ? garbage : value;
            convoy.Input = car => (place, car) == (2, 2) ? garbage : 0;
            Assert.True(double.IsFinite(convoy.Run(15)));

            (convoy.Position, convoy.Gap, convoy.Input) = ((_, value) => value, (_, value) => value, _ => 0);

            // What has got into the state loses a factor of ten in about 57 steps.
            Assert.True(double.IsFinite(convoy.Run(500 + (int)(70 * Math.Log10(Math.Min(Math.Abs(garbage), 1e100))))));
            Assert.InRange(convoy.Run(100), 0, Settled);
        }
    }

    private static Convoy Cruising(CompiledDesign compiled, double speed = 25)
    {
        var convoy = new Convoy(compiled, speed);
        convoy.Run(400);
        return convoy;
    }
}
