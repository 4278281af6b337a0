using EmbeddedObserver.Hil.Observers.FixedGain;

namespace EmbeddedObserver.Hil.Tests.Runner;

public sealed class ClosedLoopTests
{
    [Fact]
    public void The_regulator_of_the_comparison_loops_commands_what_the_generated_one_does()
    {
        // With exact sensors on the model itself, started at rest in formation, estimates and predictions are the true states.
        var bench = Bench.Controlled;
        var scenario = bench.Read("""
            duration = 20
            plant.disturbance = 0
            sensors = { sensor_std = 0, relative_std = 0 }
            leader = { kind = "braking", deceleration = 12, from = 2 }
            fault = [{ kind = "loss", probability = 0.3 }, { kind = "reference-loss", probability = 0.3 }]
            """);
        var world = new FixedGainWorld(scenario);
        var generated = new MemoryFleet(
            scenario.Layout, bench.Compiled.CreateObserver, bench.Compiled.Describe, world.Conditions);
        PlainRegulator OnTruth(int agent) => new(bench.Design, agent, world.Plant.Truth, world.Plant.Truth);
        var plain = new MemoryFleet(scenario.Layout, OnTruth, bench.Compiled.Describe, world.Conditions);
        var commands = new HashSet<double>();
        for (var step = 0; step < scenario.Steps; step++)
        {
            world.Sense(step);
            generated.Step(world.Samples);
            plain.Step(world.Samples);
            Assert.Equal(generated.Commands.Values, plain.Commands.Values, (a, b) => Math.Abs(a - b) < 1e-9);
            commands.UnionWith(plain.Commands.Values);
            world.Actuate(generated.Commands);
            world.Advance();
        }

        Assert.Equal(-9, commands.Min());
        Assert.True(commands.Count > 500);
    }

    [Fact]
    public void A_car_whose_node_is_killed_coasts_on_the_fallback_and_runs_into_the_braking_line()
    {
        var record = Bench.Controlled.Run("""
            duration = 30
            warm_up = 20
            plant.kind = "vehicles"
            leader = { kind = "braking", from = 25 }
            fault = [{ kind = "kill", agents = 4, from = 24 }]
            expect = [{ kind = "smallest-gap", at_least = 0 }]
            """).Record;
        var demands = record.Trace.Series(4, point => point.U, 0);

        Assert.NotEqual(0, demands[239]);
        Assert.All(demands[240..], demand => Assert.Equal(0, demand));
        Assert.False(record.Passed);
        Assert.Contains("agent 4", record.Verdicts[0].Detail);
    }
}
