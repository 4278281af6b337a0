using EmbeddedObserver.Hil.Simulation.Plants;
using MathNet.Numerics.Statistics;

namespace EmbeddedObserver.Hil.Tests.Simulation;

public sealed class PlantTests
{
    private const string Line = "plant = { kind = 'vehicles', drag = 0 }\n";

    [Fact]
    public void A_vehicle_answers_a_step_in_demand_as_the_closed_form_says()
    {
        var vehicle = new Vehicle(lag: 0.7, step: 0.1) { Speed = 10 };
        for (var step = 0; step < 30; step++)
        {
            vehicle.Advance(2, 0);
        }

        var fade = 1 - Math.Exp(-3 / 0.7);
        Assert.Equal(2 * fade, vehicle.Acceleration, 10);
        Assert.Equal(10 + 2 * (3 - 0.7 * fade), vehicle.Speed, 10);
        Assert.Equal(30 + 2 * (4.5 - 0.7 * 3 + 0.49 * fade), vehicle.Position, 10);
    }

    [Fact]
    public void The_braking_leader_stops_after_the_textbook_distance_and_stays()
    {
        var states = Bench.Platoon.Watch(
            "duration = 20\nplant = { kind = 'vehicles', drag = 0, engine_lag = 0.001 }\n" +
            "leader = { kind = 'braking', speed = 24, from = 1 }",
            world => world.Plant.Truth[1].ToArray());

        Assert.Equal(24 + 24 * 24 / 16.0, states[^1][0], 0.05);
        Assert.Equal(-8, states.Min(state => state[2]), 0.01);
        Assert.All(states, state => Assert.True(state[1] >= 0));
    }

    [Fact]
    public void Weak_brakes_limit_the_deceleration_and_end_in_a_collision()
    {
        var result = Bench.Platoon.Run("""
            duration = 20
            plant = { kind = "vehicles", drag = 0, max_braking = [9, 3, 9, 9, 9] }
            leader = { kind = "braking", from = 1 }
            expect = [
              { kind = "smallest-gap", agents = 2, at_least = 0 },
              { kind = "smallest-gap", agents = [3, 4, 5], at_least = 0 },
            ]
            """);

        Assert.Equal([false, true], result.Record.Verdicts.Select(verdict => verdict.Passed));
        Assert.Equal(-3, result.Record.Trace.Series(2, point => point.Truth, 2).Min(), 0.01);
    }

    [Fact]
    public void Holding_speed_uphill_takes_the_demand_that_drag_and_slope_ask_for()
    {
        var demands = Bench.Platoon.Watch(
            "duration = 5\nplant = { kind = 'vehicles', drag = 0.0004, grade = 5 }\nleader.speed = 30",
            world => world.Samples.U[3][0]);

        Assert.Equal(0.0004 * 900 + 9.81 * Math.Sin(Math.Atan(0.05)), demands[^1], 9);
    }

    [Fact]
    public void A_speed_wave_has_the_amplitude_that_the_engine_lag_leaves_and_shrinks_down_the_line()
    {
        var speeds = Bench.Platoon.Watch(
            $"duration = 100\n{Line}leader = {{ kind = 'wave', amplitude = 1.5 }}",
            world => Enumerable.Range(1, 5).Select(agent => world.Plant.Truth[agent][1]).ToArray())[500..];
        var amplitudes = Enumerable.Range(0, 5).Select(car => Math.Sqrt(2 * speeds.Select(all => all[car]).PopulationVariance()))
            .ToList();

        Assert.Equal(1.5 / double.Hypot(1, 2 * Math.PI * 0.2 * 0.5), amplitudes[0], 0.01);
        Assert.Equal(amplitudes.OrderDescending(), amplitudes);
    }

    [Fact]
    public void Stop_and_go_repeats_and_followers_keep_their_time_gap()
    {
        var seen = Bench.Platoon.Watch(
            $"duration = 200\n{Line}leader = {{ kind = 'stop-and-go', speed = 20, acceleration = 2, pause = 40 }}",
            world => (Speed: world.Plant.Truth[1][1], Gap: ((VehicleLine)world.Plant).Gap(4)));

        foreach (var (step, speed) in new[] { (490, 0), (990, 20), (1490, 0), (1990, 20) })
        {
            Assert.Equal(speed, seen[step].Speed, 0.01);
            Assert.Equal(4 + 1.2 * speed, seen[step].Gap, 0.05);
        }
    }

    [Fact]
    public void A_recording_is_played_from_where_it_is_asked_and_an_empty_cell_is_a_missing_sample()
    {
        using var folder = new TempFolder();
        var rows = Enumerable.Range(0, 10).Select(row => $"{43 + row / 10.0:0.0},{(row == 4 ? "" : row)},1,2,3,4");
        var log = folder.Write("drive.csv", $"t,P1,P2,P3,P4,P5\n{string.Join('\n', rows)}\n");

        var samples = Bench.Platoon.Watch(
            "sensors.sensor_std = 0\n" +
            $"plant = {{ kind = 'recording', file = '{log}', time = 't', columns = ['P{{i}}', '-', '-'], skip = 0.3 }}",
            world => world.Samples.Y[1][0]);

        Assert.Equal([3, double.NaN, 5, 6, 7, 8, 9], samples);
    }
}
