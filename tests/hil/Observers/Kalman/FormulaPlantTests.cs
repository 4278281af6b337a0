using EmbeddedObserver.Designer;
using MathNet.Numerics.Statistics;

namespace EmbeddedObserver.Hil.Tests.Observers.Kalman;

public sealed class FormulaPlantTests
{
    [Fact]
    public void A_robot_that_turns_steadily_drives_a_circle_and_its_heading_wraps()
    {
        var poses = KalmanBench.Warehouse.Watch(
            "duration = 10.1\nplant = { disturbance = 0, start = [0, 0, 0], inputs = ['0.5 * i', 0.4] }",
            world => world.Plant.Truth[2].ToArray());

        Assert.Equal([2.5 * Math.Sin(4), 2.5 * (1 - Math.Cos(4)), 4 - Math.Tau], poses[100], (a, b) => Math.Abs(a - b) < 1e-8);
    }

    [Fact]
    public void Each_agent_has_its_own_parameters()
    {
        var accelerations = KalmanBench.Trucks.Watch(
            "duration = 1.01\nplant = { disturbance = 0, inputs = 2 }",
            world => (First: world.Plant.Truth[1][2], Last: world.Plant.Truth[5][2]));

        Assert.Equal(2 * (1 - Math.Exp(-1 / 0.4)), accelerations[100].First, 10);
        Assert.Equal(2 * (1 - Math.Exp(-1 / 0.8)), accelerations[100].Last, 10);
    }

    [Fact]
    public void Process_and_input_noise_have_the_specs_intensity()
    {
        var poses = KalmanBench.Warehouse.Watch("duration = 600", world => world.Plant.Truth[1].ToArray());
        var moves = poses
            .Zip(poses.Skip(1), (from, to) => (Way: double.Hypot(to[0] - from[0], to[1] - from[1]), Turn: to[2] - from[2]))
            .ToList();

        Assert.Equal(1, moves.Select(move => move.Turn).RootMeanSquare() / (0.02 * Math.Sqrt(0.1)), 0.03);
        Assert.Equal(1, moves.Select(move => move.Way).RootMeanSquare() / Math.Sqrt(0.1 * (0.0009 + 2 * 0.0001)), 0.03);
    }

    [Fact]
    public void A_truth_without_a_value_ends_the_run()
    {
        var failure = Assert.Throws<InputException>(
            () => KalmanBench.Warehouse.Watch("duration = 2\nplant.inputs = ['sqrt(1 - t)', 0]", world => world.Time));

        Assert.Contains("the true speed of agent 1 has no finite value at 1.1 s", failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_curved_road_is_a_circle_and_a_winding_one_ends_where_bessels_function_says()
    {
        double[] After(string road) => KalmanBench.Planar.Watch(
            $"duration = 20.05\nplant = {{ kind = 'vehicles', {road} }}\nleader.speed = 25",
            world => world.Plant.Truth[1][..3].ToArray())[400];
        static bool Near(double a, double b) => Math.Abs(a - b) < 1e-5;

        Assert.Equal([100 * Math.Sin(5), 100 * (1 - Math.Cos(5)), 5 - Math.Tau], After("curve_radius = 100"), Near);

        // The heading is a sine of the amplitude 1, so one bend advances by J₀(1) of its length.
        Assert.Equal([500 * 0.7651976866, 0, 0],
            After(FormattableString.Invariant($"curve_radius = {500 / Math.Tau}, bend_length = 500")), Near);
    }
}
