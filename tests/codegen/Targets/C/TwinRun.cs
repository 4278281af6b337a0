using System.Text.Json;
using System.Text.Json.Serialization;
using EmbeddedObserver.Codegen.Kalman;
using EmbeddedObserver.Codegen.Tests.Kalman;
using EmbeddedObserver.Runtime.Kalman;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Network.Serial;

namespace EmbeddedObserver.Codegen.Tests.Targets.C;

/// <summary>
/// A simulated Kalman fleet in this process, on a link that loses, delays, repeats and cuts messages. Its last agent joins late,
/// and agent 1's first sensor jumps halfway. Agent 2 is the twin against which generated C is held.
/// </summary>
internal sealed class TwinRun
{
    public const int Agent = 2;

    private static readonly JsonSerializerOptions WithNaN =
        new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    private readonly CompiledKalman compiled;
    private readonly int steps;
    private readonly World world;
    private readonly Random random = new(4);
    private readonly SortedDictionary<int, LocalStepper> nodes = [];
    private readonly List<Sample> waiting = [];
    private readonly List<(int Sender, long Step, long Arrival, byte[] Body)> underway = [];

    public TwinRun(CompiledKalman compiled, int steps)
    {
        this.compiled = compiled;
        this.steps = steps;
        var inputs = compiled.Spec.Inputs.Count;
        world = new World(compiled.Spec)
        {
            Inputs = inputs == 0 ? null : (agent, time) => [.. Enumerable.Repeat(0.2 * Math.Sin(agent + time), inputs)],
        };
    }

    /// <summary>Whether any step of the twin has shown a sensor of another agent as isolated.</summary>
    public bool HasIsolated { get; private set; }

    public LocalStepper Twin => nodes[Agent];

    /// <summary>Every field of a result, with each number in full.</summary>
    public static string TextOf(KalmanResult result) => JsonSerializer.Serialize(result, WithNaN);

    /// <summary>Steps the device on a port beside the twin, and asks for the same results, messages and outcomes.</summary>
    public void AssertSameOn(string port)
    {
        var code = new KalmanCode(compiled.Describe(Agent), compiled.Create(Agent).Shape, () => compiled.Create(Agent));
        using var device = code.OpenDevice(new SerialAddress(port), timeout: 60);
        Assert.True(device.Greet(60), device.Problem);
        var stepper = new DeviceStepper(device, (DeviceCodec)device.Codec, code.Definition, code.Shape);
        stepper.Reset(0);
        foreach (var (step, samples, messages) in Steps())
        {
            var outcomes = Array.ConvertAll(messages, message => message.Outcome);
            Array.ForEach(messages, message => message.Outcome = null);
            stepper.Begin(step, samples);
            stepper.Finish(messages);

            Assert.Equal(TextOf(Twin.Result), TextOf(stepper.Result));
            Assert.Equal(BodyOf(Twin.Message(repeat: false)), BodyOf(stepper.Message(repeat: false)));
            Assert.Equal(outcomes, messages.Select(message => message.Outcome));
        }

        Assert.True(HasIsolated && Twin.Result.HasEstimate);
    }

    /// <summary>Runs the fleet, and gives after each step what the twin was given in it.</summary>
    public IEnumerable<(long Step, SampleList Samples, HeldMessage[] Messages)> Steps()
    {
        for (var step = 0; step < steps; step++)
        {
            StartNodes(step);
            waiting.AddRange(world.Next().Select(sample => Disturb(sample, step)));
            var samples = nodes.Keys.ToDictionary(agent => agent, agent => ArrivalsAt(agent, step));
            foreach (var (agent, node) in nodes)
            {
                node.Begin(step, samples[agent]);
                Post(agent, step);
            }

            var messages = nodes.Keys.ToDictionary(agent => agent, agent => DueAt(agent, step));
            foreach (var (agent, node) in nodes)
            {
                node.Finish(messages[agent]);
                if (compiled.Spec.DelaySteps > 0)
                {
                    Post(agent, step);
                }
            }

            HasIsolated |= Twin.Result.Others[..Twin.Result.OtherCount].Any(other => other.IsolatedSensors != 0);
            yield return (step, samples[Agent], messages[Agent]);
        }
    }

    public static byte[] BodyOf(ReadOnlySpan<byte> packet) =>
        packet.IsEmpty ? [] : [.. packet[PacketHeader.Length..^PacketHeader.CrcLength]];

    private void StartNodes(int step)
    {
        var agents = compiled.Spec.Graph.Agents;
        foreach (var agent in Enumerable.Range(1, agents).Where(agent => step == (agent == agents ? steps / 4 : 0)))
        {
            nodes[agent] = new LocalStepper(compiled.Create(agent), compiled.Describe(agent));
            nodes[agent].Reset(step);
        }
    }

    private Sample Disturb(Sample sample, int step)
    {
        if (sample.Sensor < 0)
        {
            return sample;
        }

        var jump = sample is { Agent: 1, Sensor: 0 } && step > steps / 2 ? 300 : 0;
        return sample with
        {
            Values = [.. sample.Values.Select(value => random.Next(40) == 0 ? double.NaN : value + jump)],
            Std = random.Next(5) == 0 ? [.. compiled.Spec.Sensors[sample.Sensor].Outputs.Select(output => 1.1 * output.Std)] : [],
            Time = sample.Time with { Fraction = random.Next(5) == 0 ? 1u << 20 : 0 },
            Arrival = sample.Arrival + (random.Next(30) == 0 ? compiled.Spec.HistorySteps + 1 : 0),
        };
    }

    private SampleList ArrivalsAt(int agent, int step)
    {
        var samples = new SampleList();
        foreach (var sample in waiting.Where(sample => sample.Agent == agent && sample.Arrival == step))
        {
            samples.Add(sample.Sensor, sample.Other, sample.Time.ToSeconds(compiled.Spec.SampleTime), sample.Values, sample.Std);
        }

        return samples;
    }

    private void Post(int agent, long step)
    {
        var body = BodyOf(nodes[agent].Message(repeat: false));
        var due = step + compiled.Spec.DelaySteps;
        var fate = random.Next(20);
        if (body.Length > 0 && fate > 1)
        {
            underway.Add((agent, step, fate == 2 ? due + 1 : due, fate == 3 ? body[..^1] : body));
        }

        if (body.Length > 0 && fate == 4)
        {
            underway.Add((agent, step, due + 1, body));
        }
    }

    private HeldMessage[] DueAt(int agent, long step)
    {
        var due =
            underway.Where(message => message.Sender != agent && message.Arrival == step).OrderBy(message => message.Sender);
        return [.. due.Select(message =>
        {
            var held = new HeldMessage();
            held.Set(message.Sender, (uint)message.Step, message.Body);
            return held;
        })];
    }
}
