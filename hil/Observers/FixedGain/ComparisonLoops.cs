using EmbeddedObserver.Codegen;
using EmbeddedObserver.Designer.FixedGain;
using EmbeddedObserver.Hil.Observers.FixedGain.Baselines;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation.Plants;

namespace EmbeddedObserver.Hil.Observers.FixedGain;

/// <summary>
/// Drives a closed-loop scenario again, with the same noise and faults and the same regulator, but on other states. The results
/// show what the observers cost and what they gain.
/// </summary>
internal static class ComparisonLoops
{
    public static SpacingResult OnUncoupledFilters(Scenario scenario, CompiledDesign compiled, CancellationToken cancellation) =>
        Drive(
            scenario, compiled, new UncoupledKalman((FixedGainDesign)scenario.Design, (FixedGainLayout)scenario.Layout),
            cancellation);

    public static SpacingResult OnTrueStates(Scenario scenario, CompiledDesign compiled, CancellationToken cancellation) =>
        Drive(scenario, compiled, null, cancellation);

    private static SpacingResult Drive(
        Scenario scenario, CompiledDesign compiled, UncoupledKalman? filters, CancellationToken cancellation)
    {
        var world = new FixedGainWorld(scenario);
        var (estimates, predictions) = (filters?.Estimates ?? world.Plant.Truth, filters?.Predictions ?? world.Plant.Truth);
        PlainRegulator Regulator(int agent) => new((FixedGainDesign)scenario.Design, agent, estimates, predictions);
        var fleet = new MemoryFleet(scenario.Layout, Regulator, compiled.Describe, world.Conditions);
        for (var step = 0L; step < scenario.Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            world.Sense(step);
            world.DropCorruptSamples();
            filters?.Correct(world.Samples);
            fleet.Step(world.Samples);
            world.Actuate(fleet.Commands);
            filters?.Predict(world.Samples);
            world.Advance();
        }

        return ((VehicleLine)world.Plant).Spacing(filters?.Name ?? "true states");
    }
}
