using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.FixedGain.Equations;

// Sensors that the others contradict, returns from an outage, and the status.
public partial class FaultTests
{
    private static readonly int[] AllCars = [0, 1, 2, 3, 4];

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(0, 1)]
    [InlineData(1, 2, 3)]
    public void Position_sensors_that_stick_for_ten_seconds_never_win(params int[] cars)
    {
        var convoy = Cruising(Gated);
        var stuckAt = new Dictionary<int, double>();
        convoy.Position = (car, value) => !cars.Contains(car) || stuckAt.TryAdd(car, value) ? value : stuckAt[car];
        Assert.InRange(convoy.Run(100), 0, 4);
        Assert.All(Statuses(convoy), status => Assert.Equal(EstimateStatus.Valid, status));

        convoy.Position = (_, value) => value;

        Assert.InRange(convoy.Run(100), 0, Settled);
    }

    [Theory]
    [InlineData(0, 6)]
    [InlineData(2, -6)]
    [InlineData(2, 9)]
    [InlineData(0, -30)]
    [InlineData(4, 1000)]
    public void A_position_sensor_that_jumps_is_left_out_until_it_is_right_again(int faulty, double jump)
    {
        var convoy = Cruising(Gated);
        convoy.Position = (car, value) => car == faulty ? value + jump : value;
        convoy.Run(50);
        Assert.InRange(convoy.Run(1000), 0, Settled);
        Assert.Equal(1u, convoy.Observers[faulty].GatedOutputs);

        convoy.Position = (_, value) => value;
        convoy.Run(20);

        Assert.Equal(0u, convoy.Observers[faulty].GatedOutputs);
    }

    [Fact]
    public void A_radar_on_the_wrong_car_never_wins_against_two_position_sensors()
    {
        var convoy = Cruising(Gated);
        convoy.Gap = (car, value) => car == 2 ? value - 9.5 : value;

        Assert.InRange(convoy.Run(1000), 0, Settled);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_jump_that_every_car_sees_or_that_no_other_can_judge_is_followed_at_the_eleventh_sample(bool hasRadars)
    {
        var convoy = Cruising(Gated);
        convoy.Gap = (_, value) => hasRadars ? value : double.NaN;
        convoy.Run(30);
        convoy.Move(1000, hasRadars ? AllCars : [2]);

        convoy.Run(10);
        Assert.InRange(convoy.ErrorOf(2), 990, 1010);
        Assert.InRange(convoy.Run(200), 0, 5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Cars_that_leave_a_tunnel_far_from_their_estimates_restart_and_are_not_kicked(bool gated)
    {
        var convoy = Cruising(gated ? Gated : Plain);
        convoy.Position = (_, _) => double.NaN;
        convoy.Speed = 20;
        Assert.True(convoy.Run(500) > 150);

        convoy.Position = (_, value) => value;
        for (var step = 0; step < 200; step++)
        {
            convoy.Run(1);
            Assert.All(convoy.Estimates, estimate => Assert.InRange(estimate[1], 10, 30));
        }

        Assert.InRange(convoy.Run(100), 0, Settled);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_blind_car_is_not_valid_and_restarts_from_its_neighbours_when_the_radars_return(bool gated)
    {
        var convoy = Cruising(gated ? Gated : Plain);
        convoy.Position = (car, value) => car == 2 ? double.NaN : value;
        convoy.Gap = (car, value) => car is 2 or 3 ? double.NaN : value;
        convoy.Run(20);
        Assert.Equal(EstimateStatus.Valid, Statuses(convoy)[2]);
        convoy.Run(1);
        Assert.Equal(EstimateStatus.Blind, Statuses(convoy)[2]);
        convoy.Move(300, 2);

        convoy.Gap = (_, value) => value;

        Assert.InRange(convoy.Run(200), 0, Settled);
        Assert.Equal(EstimateStatus.Valid, Statuses(convoy)[2]);
    }

    [Fact]
    public void An_outlier_at_the_end_of_a_tunnel_restarts_no_car_that_its_neighbours_have_carried()
    {
        var convoy = Cruising(Gated);
        convoy.Position = (car, value) => car == 2 ? double.NaN : value;
        convoy.Run(600);
        Assert.Equal(EstimateStatus.Valid, Statuses(convoy)[2]);

        convoy.Position = (car, value) => car == 2 ? value + 40 : value;

        Assert.InRange(convoy.Run(30), 0, Settled);
    }

    [Theory]
    [InlineData(10, EstimateStatus.Valid)]
    [InlineData(11, EstimateStatus.SensorSlow)]
    [InlineData(50, EstimateStatus.SensorSlow)]
    public void Position_sensors_beyond_the_certified_period_are_not_valid_until_they_are_quick_again(
        int period, EstimateStatus expected)
    {
        var convoy = Cruising(Plain);
        for (var step = 0; step < 200; step++)
        {
            convoy.Position = (_, value) => step % period == 0 ? value : double.NaN;
            convoy.Run(1);
        }

        Assert.All(Statuses(convoy), status => Assert.Equal(expected, status));
        convoy.Position = (_, value) => value;
        convoy.Run(10);
        Assert.All(Statuses(convoy), status => Assert.Equal(EstimateStatus.Valid, status));
    }

    [Fact]
    public void The_gate_does_not_hinder_a_start_at_speed_from_a_slow_sensor()
    {
        var convoy = new Convoy(Gated, 30);
        for (var step = 0; step < 400; step++)
        {
            convoy.Position = (_, value) => step % 10 == 0 ? value : double.NaN;
            convoy.Run(1);
            Assert.All(convoy.Observers, observer => Assert.Equal(0u, observer.GatedOutputs));
        }
    }

    [Fact]
    public void Losing_half_of_all_samples_at_random_leaves_the_estimate_valid()
    {
        var convoy = Cruising(Gated);
        var random = new Random(1);
        convoy.Position = (_, value) => random.Next(2) == 0 ? value : double.NaN;
        convoy.Gap = convoy.Position;

        for (var step = 0; step < 2000; step++)
        {
            convoy.Run(1);
            Assert.DoesNotContain(Statuses(convoy), status => status != EstimateStatus.Valid);
        }
    }

    private static EstimateStatus[] Statuses(Convoy convoy) =>
        [.. convoy.Observers.Select(observer => ((IEstimateMonitor)observer).Status)];
}
