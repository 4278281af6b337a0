using EmbeddedObserver.Hil.Scoring;
using EmbeddedObserver.Hil.Signals;

namespace EmbeddedObserver.Hil.Tests.Scoring;

public sealed class StateErrorsTests
{
    private static readonly FleetLayout Robots = KalmanBench.Warehouse.Read("duration = 1").Layout;
    private static readonly StateErrors ErrorOf = new(Robots);

    [Fact]
    public void An_angles_error_goes_the_shorter_way_round() =>
        Assert.Equal(6.2 - Math.Tau, ErrorOf.Of(2, [0, 0, 3.1], [0, 0, -3.1]), 12);

    [Fact]
    public void The_distance_is_that_of_the_states_named_x_and_y() =>
        Assert.Equal(5, ErrorOf.Distance(Robots.Plane, [4, 6, 1], [1, 2, 0]));

    [Fact]
    public void The_nees_takes_the_correlation_into_account()
    {
        // The inverse of [4 1; 1 2] is [2 −1; −1 4] / 7.
        var normalised = ErrorOf.Normalised([0, 1], [3, -1, 0], [0, 0, 0], [4, 1, 0.3, 1, 2, 0.1, 0.3, 0.1, 9]);

        Assert.Equal((2 * 9 + 2 * 3 + 4) / 7.0 / 2, normalised * normalised, 12);
    }

    [Fact]
    public void A_covariance_that_is_not_positive_gives_an_infinite_nees_and_is_not_passed_over() =>
        Assert.Equal(double.PositiveInfinity, ErrorOf.Normalised([0, 1], [1, 1, 0], [0, 0, 0], [1, 2, 0, 2, 1, 0, 0, 0, 1]));
}
