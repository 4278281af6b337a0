using EmbeddedObserver.Designer.Kalman;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.Kalman;

public sealed class ControlTests
{
    private const double Fallback = -0.5;

    private readonly TestFleet fleet = new(Specs.Compile(Specs.Convoy));
    private readonly World world = new(Specs.Parse(Specs.Convoy));

    public ControlTests() => world.Inputs = (agent, _) => [CommandOf(agent).Value];

    [Fact]
    public void The_command_is_the_control_law_on_the_nodes_own_estimates_and_the_formation_is_reached()
    {
        // The reference comes once, late and between two steps, and the model carries it on at 5 m/s.
        Run(10);
        foreach (var node in fleet.Nodes.Values)
        {
            node.AddSample(IKalmanObserver.ReferenceSensor, 0, StepTime.FromSeconds(0.85, 0.1), [4.25, 5], []);
        }

        Run(401);

        var gains = new KalmanDesign(fleet.Spec).Controller!.Gains;
        var (ahead, own, behind) = (fleet.State(2, 1), fleet.State(2), fleet.State(2, 3));
        double[] deviation = [own[0] - 200 + 10, own[1] - 5];
        var expected = Enumerable.Range(0, 2)
            .Sum(i => gains.KAbsolute[0, i] * deviation[i] + gains.KRelative[0, i] * (2 * own[i] - ahead[i] - behind[i]));
        Assert.True(CommandOf(2).IsOwn);
        Assert.Equal(expected, CommandOf(2).Value, 1e-9);
        Assert.Equal(10, world.States[1][0] - world.States[2][0], 0.7);
        Assert.Equal(200, world.States[1][0], 1.5);
        Assert.Equal(world.States[1][0], fleet.State(3, 1)[0], 0.7);
    }

    [Fact]
    public void The_command_keeps_its_limits_and_falls_back_without_a_reference_or_without_samples()
    {
        Run(10);
        Assert.Equal((Fallback, false), CommandOf(1));

        fleet.Nodes[1].AddSample(IKalmanObserver.ReferenceSensor, 0, new StepTime(10), [1000, 0, 0], []);
        Run(11);
        Assert.Equal((2, true), CommandOf(1));

        Run(31, withSamples: false);
        Assert.True(CommandOf(1).IsOwn);
        Run(34, withSamples: false);
        Assert.Equal((Fallback, false), CommandOf(1));
    }

    private (double Value, bool IsOwn) CommandOf(int agent)
    {
        var command = new double[1];
        var isOwn = fleet.Nodes[agent].GetCommand(command);
        return (command[0], isOwn);
    }

    private void Run(int until, bool withSamples = true)
    {
        while (fleet.Step < until)
        {
            fleet.Advance(world.Next().Where(sample => withSamples && sample.Sensor >= 0));
        }
    }
}
