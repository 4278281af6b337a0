using MathNet.Numerics.Statistics;

namespace EmbeddedObserver.Hil.Tests.Observers.Kalman.Sensors;

public sealed class SensorBankTests
{
    /// <summary>The first truck is at 25 t, and each keeps 34 m to the one ahead.</summary>
    private const string Cruise = "plant = { kind = 'vehicles', drag = 0 }\nleader.speed = 25\n";

    /// <summary>Robots that stand still at the spec's x0.</summary>
    private const string Parked = "duration = 0.3\nplant.disturbance = 0\n";

    [Fact]
    public void A_sensor_has_the_rate_latency_and_noise_of_the_spec()
    {
        var fixes = KalmanBench.Trucks.Samples(Cruise + "duration = 200", "gnss").FindAll(fix => fix.Header.Agent == 1);

        Assert.Equal(Enumerable.Range(0, 1000).Select(number => number / 5.0), fixes.Select(fix => fix.Header.Time));
        Assert.All(fixes, fix => Assert.Equal(fix.Header.Time + 0.15, fix.TakenAt, 9));
        Assert.Equal(1.5, fixes.Select(fix => fix.Values[0] - 25 * fix.Header.Time).RootMeanSquare(), 0.1);
    }

    [Fact]
    public void A_sample_between_steps_shows_the_state_at_its_own_time_and_arrives_within_its_jitter()
    {
        var fixes = KalmanBench.Trucks.Samples(
            Cruise + "duration = 30\nsensor = [{ name = 'gnss', rate = 33, std = 0, latency = 0.02, jitter = 0.1 }]", "gnss")
            .FindAll(fix => fix.Header.Agent == 1);
        var delays = fixes.ConvertAll(fix => fix.Header.Arrival - fix.Header.Time);

        Assert.All(fixes, fix => Assert.Equal(25 * fix.Header.Time, fix.Values[0], 1e-6));
        Assert.All(fixes, fix => Assert.InRange(fix.TakenAt - fix.Header.Arrival, -1e-9, 0.01));
        Assert.Equal([0.02, 0.07, 0.12], [delays.Min(), delays.Mean(), delays.Max()], (a, b) => Math.Abs(a - b) < 0.004);
        Assert.NotEqual(fixes.OrderBy(fix => fix.Header.Time), fixes);
    }

    [Fact]
    public void Accuracy_changes_for_a_time_and_the_samples_say_so_if_asked()
    {
        var speeds = KalmanBench.Trucks.Samples(
            Cruise + "duration = 30\n" +
            "sensor = [{ name = 'wheels', agents = '2-3', from = 10, to = 20, std = 2, reports_std = true }]",
            "wheels").ToLookup(speed => speed.Header is { Agent: 2 or 3, Time: >= 10 and < 20 });

        Assert.All(speeds[true], speed => Assert.Equal([2], speed.Std));
        Assert.All(speeds[false], speed => Assert.Empty(speed.Std));
        Assert.Equal(2, speeds[true].Select(speed => speed.Values[0] - 25).RootMeanSquare(), 0.15);
        Assert.Equal(0.1, speeds[false].Select(speed => speed.Values[0] - 25).RootMeanSquare(), 0.005);
    }

    [Theory]
    [InlineData("range = 4.9", new[] { 2, 6 })]
    [InlineData("range = 7", new[] { 2, 6, 11, 12 })]
    [InlineData("range = 10, field_of_view = 1", new[] { 2, 3 })]
    [InlineData("nearest = 1", new[] { 2 })]
    [InlineData("range = 4.5, names_target = false", new[] { 0, 0 })]
    public void A_camera_sees_what_is_in_its_range_and_view(string limits, int[] seen)
    {
        // From (6, 2), looking along x: robot 2 is 4.1 m away, robot 6 is 4.5 m, and marks 12 and 11 are 5 and 6.3 m.
        var samples = KalmanBench.Warehouse.Samples(Parked + $"sensor = [{{ name = 'camera', {limits} }}]", "camera");

        Assert.Equal(seen, samples.Where(sample => sample.Header.Agent == 1).Select(sample => sample.Header.Other));
    }

    [Fact]
    public void A_bearing_is_wrapped()
    {
        var sample = KalmanBench.Warehouse.Samples(Parked + "sensor = [{ name = 'camera', std = 0 }]", "camera")
            .Single(sample => sample.Header is { Agent: 4, Other: 11 });

        Assert.Equal(
            [double.Hypot(13, 10), Math.Atan2(-10, -13) - 3.1 + Math.Tau], sample.Values, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [InlineData("kind = 'bias', size = 2", new[] { 0, 7.0, 12, 15 })]
    [InlineData("kind = 'freeze'", new[] { 0, 5.0, 5, 15 })]
    [InlineData("kind = 'outage'", new[] { 0, 15.0 })]
    [InlineData("kind = 'quantisation', resolution = 6", new[] { 0, 6.0, 12, 15 })]
    public void A_fault_strikes_the_samples_that_a_named_sensor_takes_in_its_window(string fault, double[] expected)
    {
        var text = Cruise + "duration = 0.8\nsensor = [{ name = 'gnss', std = 0 }]\n" +
            $"fault = [{{ {fault}, sensor = 'gnss', from = 0.2, to = 0.6 }}]";

        var fixes = KalmanBench.Trucks.Samples(text, "gnss").Where(fix => fix.Header.Agent == 1);

        Assert.Equal(expected, fixes.Select(fix => Math.Round(fix.Values[0], 9)));
        Assert.Equal(5 * 40, KalmanBench.Trucks.Samples(text, "wheels").Count(speed => Math.Abs(speed.Values[0] - 25) < 0.6));
    }

    [Fact]
    public void A_radar_sees_a_stranger_in_place_of_the_truck_ahead_and_cruise_control_falls_back()
    {
        var gaps = KalmanBench.Trucks.Samples(
            Cruise + "duration = 40\nsensor = [{ name = 'radar', std = 0 }]\n" +
            "fault = [{ kind = 'cut-in', agents = 2, gap = 10, from = 1, to = 39 }]", "radar")
            .Where(gap => gap.Header.Agent == 2).ToDictionary(gap => gap.Header.Time, gap => gap.Values[0]);

        Assert.Equal([34, 10, 34, 34 + 24], [gaps[0.95], gaps[1], gaps[38.95], gaps[39]], (a, b) => Math.Abs(a - b) < 0.01);
    }

    [Fact]
    public void A_radar_follows_the_order_on_the_road_as_trucks_leave_and_join()
    {
        var targets = KalmanBench.Planar.Samples(
            Cruise + "duration = 3\nleave = [{ agents = 3, at = 1 }]\njoin = [{ agents = 6, at = 2, behind = 2 }]", "radar")
            .ToLookup(sample => sample.Header.Time, sample => (sample.Header.Agent, sample.Header.Other));

        Assert.Equal([(2, 1), (3, 2), (4, 3), (5, 4)], targets[0.9]);
        Assert.Equal([(2, 1), (4, 2), (5, 4)], targets[1]);
        Assert.Equal([(2, 1), (4, 6), (5, 4), (6, 2)], targets[2]);
    }

    [Fact]
    public void A_gyro_gives_the_roads_yaw_rate_with_the_specs_noise()
    {
        var rates = KalmanBench.Planar.Samples(
            "duration = 50\nplant = { kind = 'vehicles', curve_radius = 500 }\nleader.speed = 25", "input")
            .ConvertAll(input => input.Values[1]);

        Assert.Equal(25 / 500.0, rates.Mean(), 0.0005);
        Assert.Equal(0.002 / Math.Sqrt(0.05), rates.StandardDeviation(), 0.0003);
    }
}
