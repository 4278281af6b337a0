using System.Globalization;
using EmbeddedObserver.Hil.Observers.FixedGain;

namespace EmbeddedObserver.Hil.Tests.Observers.FixedGain;

/// <summary>The shipped controlled platoons, 5 m apart, while a sensor lies.</summary>
public sealed class SensorFaultTests
{
    /// <summary>EOBS_FAULT_SEEDS asks for a longer run.</summary>
    private static readonly int Seeds =
        int.Parse(Environment.GetEnvironmentVariable("EOBS_FAULT_SEEDS") ?? "1", CultureInfo.InvariantCulture);

    [Theory]
    [InlineData("kind = 'freeze', to = 31.5")]
    [InlineData("kind = 'freeze', to = 40")]
    [InlineData("kind = 'bias', to = 40, size = -4")]
    [InlineData("kind = 'bias', to = 40, size = 8")]
    [InlineData("kind = 'bias', to = 40, size = -50")]
    [InlineData("kind = 'bias', to = 40, size = -9.5, sensor = 'relative'")]
    public void The_gaps_stay_over_3_m_whichever_car_has_the_fault(string fault)
    {
        var smallest = double.PositiveInfinity;
        for (var car = fault.Contains("relative", StringComparison.Ordinal) ? 2 : 1; car <= 8; car++)
        {
            for (var seed = 1; seed <= Seeds; seed++)
            {
                var faults = $"seed = {seed}\nfault = [{{ {fault}, from = 30, agents = {car} }}]";
                smallest = Math.Min(smallest, Drive(Bench.Controlled, faults).SmallestGap);
            }
        }

        TestContext.Current.TestOutputHelper!.WriteLine($"smallest gap {smallest:F2} m");
        Assert.InRange(smallest, 3, 5);
    }

    [Theory]
    [InlineData("[3]", 0)]
    [InlineData("[1, 2, 3, 4, 5, 6, 7, 8]", 8)]
    public void Cars_fall_back_without_their_speed_sensors_unless_a_neighbour_still_has_one(string cars, int expected)
    {
        var fault = $"fault = [{{ kind = 'outage', outputs = 'speed', from = 30, agents = {cars} }}]";

        Assert.Equal(expected, Drive(Bench.Of("platoon-odometry.toml"), fault).FallingBack);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(5.0)]
    public void Cars_that_leave_a_tunnel_one_by_one_kick_neither_themselves_nor_the_others(double? gate)
    {
        // Unknown to the observers, the line slows from 25 to 20 m/s in the tunnel.
        var bench = gate is null ? new Bench("platoon.toml", spec => spec with { GateSigma = null }) : Bench.Platoon;
        var outages = Enumerable.Range(1, 5)
            .Select(car => $"{{ kind = 'outage', agents = {car}, from = 20, to = {68 + (2 * car)} }}");
        var result = bench.Run($$"""
            duration = 130
            plant = { kind = "vehicles", known_inputs = false }
            leader = { kind = "stop-and-go", speed = 25, low_speed = 20, acceleration = 1, pause = 200, from = 22 }
            fault = [{{string.Join(", ", outages)}}]
            expect = [
              { kind = "error", state = "speed", from = 70, worst = 10 },
              { kind = "error", state = "position", from = 110, worst = 2.5 },
            ]
            """);

        Bench.AssertPassed(result);
        Assert.True(result.Record.Errors[0].State(0).Worst > 100);
    }

    /// <summary>Steps the closed loop alone, without the rig's comparisons.</summary>
    private static (double SmallestGap, int FallingBack) Drive(Bench bench, string text)
    {
        const double CarLength = 4.5;
        var scenario = bench.Read($"duration = 46\nwarm_up = 20\nplant.kind = 'vehicles'\n{text}");
        var world = new FixedGainWorld(scenario);
        var fleet = new MemoryFleet(scenario.Layout, bench.Compiled.CreateObserver, bench.Compiled.Describe, world.Conditions);
        var smallest = double.PositiveInfinity;
        for (var step = 0; step < scenario.Steps; step++)
        {
            world.Sense(step);
            fleet.Step(world.Samples);
            world.Actuate(fleet.Commands);
            world.Advance();
            for (var car = 2; car <= 8; car++)
            {
                smallest = Math.Min(smallest, world.Plant.Truth[car - 1][0] - world.Plant.Truth[car][0] - CarLength);
            }
        }

        return (smallest, Enumerable.Range(1, 8).Count(car => !fleet.ResultOf(car).CommandIsValid));
    }
}
