using System.Text.RegularExpressions;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Tests.Kalman;

public sealed partial class MessageTests
{
    private const int Input = IKalmanObserver.InputSensor;

    [Fact]
    public void A_truck_writes_the_published_vectors()
    {
        var truck = Specs.Compile(Specs.Trucks).Create(2);
        var bodies = new List<byte[]>();
        var body = new byte[truck.Shape.MaxMessageBytes];
        truck.Reset(117);
        for (var step = 117; step <= 130; step++)
        {
            if (step == 119)
            {
                truck.AddSample(Input, 0, new StepTime(119), [0.75], []);
                truck.AddSample(0, 0, new StepTime(117), [100.5], [2]);
                truck.AddSample(2, 1, new StepTime(118, 1u << 31), [8.25, double.NaN], []);
            }

            bodies.Add(body[..truck.WriteMessage(body)]);
            truck.Advance();
        }

        Assert.Equal([Published("first"), Published("second")], bodies.Where(written => written.Length > 0));
    }

    [Theory]
    [InlineData("first", 120)]
    [InlineData("second", 130)]
    public void Either_published_vector_brings_the_samples_and_the_input(string name, int step)
    {
        var truck = Specs.Compile(Specs.Trucks).Create(1);
        truck.Reset(110);
        truck.SetPrior(1, [120, 0, 0], [1, 0, 0]);
        truck.SetPrior(2, [100, 0, 0], [2, 0, 0]);
        while (truck.CurrentStep < 133)
        {
            truck.Advance();
        }

        Assert.Equal(MessageOutcome.Accepted, truck.ReadMessage(2, step, Published(name)));
        Assert.Equal(MessageOutcome.Duplicate, truck.ReadMessage(2, step, Published(name)));
        truck.Advance();

        // The fix is 0.5 m from a prior as good as it is; the gap of 8 m is then 7.75 m. The demand acts for 0.14 s on a lag of
        // 0.5 s.
        var innovations = truck.Innovations.ToArray();
        Assert.Equal([(0, 117L), (2, 118L)], innovations.Select(one => (one.Sensor, one.Step)));
        Assert.Equal(
            [0.5, 8, 0.5, 3.01], innovations.SelectMany(one => new[] { Math.Round(one.Value, 4), Math.Round(one.Variance, 4) }));
        var state = new double[3];
        truck.GetState(2, state);
        Assert.Equal(0.75 * (1 - Math.Exp(-0.14 / 0.5)), state[2], 1e-3);
    }

    [Fact]
    public void A_message_gets_the_outcome_that_says_what_is_wrong_with_it()
    {
        var truck = Specs.Compile(Specs.Trucks).Create(1);
        var body = Published("first");
        while (truck.CurrentStep < 125)
        {
            truck.Advance();
        }

        Assert.Equal(MessageOutcome.Future, truck.ReadMessage(2, 130, body));
        Assert.Equal(MessageOutcome.TooLate, truck.ReadMessage(2, 80, body));
        Assert.Equal(MessageOutcome.NotTracked, truck.ReadMessage(6, 120, body));
        Assert.Equal(MessageOutcome.NotTracked, truck.ReadMessage(1, 120, body));
        Assert.Equal(MessageOutcome.Malformed, truck.ReadMessage(2, 120, [2, .. body[1..]]));
        Assert.Equal(MessageOutcome.Malformed, truck.ReadMessage(2, 120, body.AsSpan(..^1)));
        Assert.Equal(MessageOutcome.Accepted, truck.ReadMessage(2, 120, body));
        Assert.Equal(new NeighbourHealth { Messages = 1, Malformed = 2, SilentSteps = 4 }, truck.GetNeighbourHealth(2));
    }

    [Fact]
    public void Two_lost_messages_in_a_row_cost_nothing_once_the_next_has_come()
    {
        var whole = new TestFleet(Specs.Compile(Specs.Platoon()));
        var lossy = new TestFleet(Specs.Compile(Specs.Platoon())) { IsLost = (_, _, step) => step % 3 != 0 };
        var world = new World(whole.Spec);
        for (var step = 0; step <= 31; step++)
        {
            var samples = world.Next();
            whole.Advance(samples);
            lossy.Advance(samples);
        }

        Assert.Equal(whole.State(3), lossy.State(3), (a, b) => Math.Abs(a - b) < 1e-10);
    }

    [Fact]
    public void Nodes_in_float_and_in_double_understand_each_other()
    {
        var exact = new TestFleet(Specs.Compile(Specs.Platoon()));
        var mixed = new TestFleet(Specs.Compile(Specs.Platoon()));
        mixed.Nodes[2] = Specs.Compile(Specs.Platoon(), Precision.Binary32).Create(2);
        var world = new World(exact.Spec);
        for (var step = 0; step < 30; step++)
        {
            var samples = world.Next();
            exact.Advance(samples);
            mixed.Advance(samples);
        }

        Assert.All([1, 2], agent => Assert.Equal(exact.State(agent), mixed.State(agent), (a, b) => Math.Abs(a - b) < 1e-3));
    }

    /// <summary>The bytes that stand under a name in the manual, without the words beside them.</summary>
    private static byte[] Published(string name)
    {
        var lines = File.ReadLines(Checkout.PathOf("docs/wire-vectors.txt")).SkipWhile(line => line != $"{name}:").Skip(1);
        var digits = lines.TakeWhile(line => line.StartsWith(' ')).Select(line => Bytes().Match(line).Value.Replace(" ", ""));
        return Convert.FromHexString(string.Concat(digits));
    }

    [GeneratedRegex("^ ( [0-9a-f]{2})+")]
    private static partial Regex Bytes();
}
