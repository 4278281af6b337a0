using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Hil.Scenarios;
using EmbeddedObserver.Hil.Signals;
using EmbeddedObserver.Hil.Simulation.Plants;

namespace EmbeddedObserver.Hil.Observers.Kalman;

/// <summary>
/// Drives a closed-loop scenario again with the same regulator and the same plant, but on the true states, which no fault of a
/// sensor, link or node touches. The result shows what the observers cost.
/// </summary>
internal sealed class IdealLoop(Scenario scenario, KalmanController controller)
{
    private readonly KalmanWorld world = new(scenario);
    private readonly DenseRows absolute = new(controller.Gains.KAbsolute);
    private readonly DenseRows relative = new(controller.Gains.KRelative);
    private readonly double[][] offsets =
        [.. Enumerable.Range(1, scenario.Layout.Agents).Select(scenario.Layout.Controller!.OffsetOf)];
    private readonly int[][] neighbours =
        [.. Enumerable.Range(1, scenario.Layout.Agents).Select(agent => scenario.Layout.Spec.Graph.Neighbours(agent).ToArray())];

    public SpacingResult Drive(CancellationToken cancellation)
    {
        var commands = new AgentTable(scenario.Layout.Agents, scenario.Layout.Inputs);
        for (var step = 0L; step < scenario.Steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            world.Sense(step);
            for (var agent = 1; agent <= offsets.Length; agent++)
            {
                Command(agent, commands[agent]);
            }

            world.Actuate(commands);
            world.Advance();
        }

        return ((VehicleLine)world.Plant).Spacing("true states");
    }

    // uᵢ = sat(u_ref + K_absolute (xᵢ − r − oᵢ) + K_relative Σⱼ ((xᵢ − oᵢ) − (xⱼ − oⱼ)))
    private void Command(int agent, Span<double> command)
    {
        var (truth, limits, states) = (world.Plant.Truth, scenario.Layout.Controller!, scenario.Layout.States);
        Span<double> fromReference = stackalloc double[states];
        Span<double> fromNeighbours = stackalloc double[states];
        for (var state = 0; state < states; state++)
        {
            var own = truth[agent][state] - offsets[agent - 1][state];
            fromReference[state] = own - world.Reference[state];
            foreach (var other in neighbours[agent - 1])
            {
                fromNeighbours[state] += own - (truth[other][state] - offsets[other - 1][state]);
            }
        }

        world.Reference.AsSpan(states).CopyTo(command);
        absolute.AddProduct(fromReference, command);
        relative.AddProduct(fromNeighbours, command);
        for (var input = 0; input < command.Length; input++)
        {
            command[input] = Math.Clamp(
                command[input], limits.InputMin?[input] ?? double.MinValue, limits.InputMax?[input] ?? double.MaxValue);
        }
    }
}
