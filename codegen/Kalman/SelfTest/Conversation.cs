using EmbeddedObserver.Designer.Specs;
using EmbeddedObserver.Runtime.Kalman;
using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Codegen.Kalman.SelfTest;

/// <summary>
/// The bytes that a host sends to a stepped device in a simulated fleet, and those that the device must answer. The answers come
/// from the runtime's own stepper and codecs. The host alternates between the two widths of value.
/// </summary>
internal sealed class Conversation
{
    private const int DamagedStep = 5;
    private const int MostSelfTestBytes = 16_000;

    private readonly KalmanSpec spec;
    private readonly KalmanAgentDefinition agent;
    private readonly IKalmanObserver observer;
    private readonly int width;
    private readonly long firstStep;
    private readonly SimulatedFleet fleet;
    private readonly StepSamplesPacket samplesPacket;
    private readonly SortedDictionary<int, LocalStepper> steppers = [];
    private readonly List<(int Agent, ScriptSample Sample)> waiting = [];
    private readonly List<HeldMessage> inFlight = [];
    private readonly byte[] buffer = new byte[PacketHeader.MaxPacketLength];
    private readonly List<byte> hostBytes = [];
    private readonly List<byte> deviceBytes = [];
    private long step;

    /// <summary>Begins with a hello that resets the device.</summary>
    public Conversation(CompiledKalman compiled, int number, int valueBytes, long firstStep)
    {
        spec = compiled.Spec;
        agent = compiled.Describe(number);
        observer = compiled.Create(number);
        width = valueBytes;
        this.firstStep = firstStep;
        step = firstStep;
        samplesPacket = new StepSamplesPacket(agent);
        var window = spec.Window(Math.Min(number, spec.Graph.Agents)).Skip(1).Prepend(number).ToList();
        fleet = new SimulatedFleet(spec, window);
        foreach (var member in window)
        {
            steppers[member] = new LocalStepper(member == number ? observer : compiled.Create(member), compiled.Describe(member));
            steppers[member].Reset(firstStep);
        }

        Send(hostBytes, Packet(Header(PacketKind.Hello) with { Step = 0, Flag = true }, []));
        Send(deviceBytes, Packet(Header(PacketKind.Hello) with { Step = 0 }, []));
    }

    public IReadOnlyList<byte> HostBytes => hostBytes;

    public IReadOnlyList<byte> DeviceBytes => deviceBytes;

    private LocalStepper Device => steppers[agent.Agent];

    /// <summary>Long enough for two rounds of messages, across the wrap of the step's low 32 bits.</summary>
    public static Conversation ForSelfTest(KalmanSources sources)
    {
        var conversation = new Conversation(sources.Compiled, sources.ExampleAgent, sources.Real.Bytes, (3L << 32) - 8);
        var steps = 12 + 2 * sources.Shape.MessageSteps + sources.Shape.DelaySteps;
        for (var count = 0; count < steps; count++)
        {
            conversation.Run(damaged: count == DamagedStep);
            if (count > DamagedStep && conversation.hostBytes.Count + conversation.deviceBytes.Count > MostSelfTestBytes)
            {
                break;
            }
        }

        return conversation;
    }

    /// <summary>Runs one step.</summary>
    /// <param name="damaged">Whether a bit of the samples flips on the line, so that the device must catch up later.</param>
    public void Run(bool damaged = false)
    {
        var running = steppers.Where(member => !damaged || member.Key != agent.Agent).ToList();
        var samples = steppers.Keys.ToDictionary(member => member, Arrivals);
        SendSamples(samples[agent.Agent], damaged);
        running.ForEach(member => member.Value.Begin(step, samples[member.Key]));
        if (spec.DelaySteps == 0)
        {
            running.ForEach(member => Post(member.Key));
        }

        foreach (var message in DueAt(agent.Agent))
        {
            var header = Header(PacketKind.KalmanMessage) with { Agent = message.Sender, Step = message.Step };
            Send(hostBytes, Packet(header, message.Body));
        }

        Send(hostBytes, Packet(Header(PacketKind.Finish), []));
        running.ForEach(member => Finish(member.Key));
        if (damaged)
        {
            observer.Advance();
        }

        inFlight.RemoveAll(message => message.Step == (uint)(step - spec.DelaySteps));
        fleet.Move();
        step++;
    }

    /// <summary>The values are floats, so that either width carries them whole.</summary>
    private SampleList Arrivals(int member)
    {
        var taken = fleet.SamplesOf(member, step, (int)(step - firstStep), withInputs: spec.Controller is null);
        waiting.AddRange(taken.Select(sample => (member, sample)));
        var samples = new SampleList();
        foreach (var (_, sample) in waiting.Where(one => one.Agent == member && one.Sample.Arrival == step))
        {
            double[] values = [.. sample.Values.Select(value => (double)(float)value)];
            double[] std = sample.Sensor >= 0 && step % 3 == 0 ? [.. StdOf(sample.Sensor)] : [];
            samples.Add(sample.Sensor, sample.Other, sample.Time.ToSeconds(spec.SampleTime), values, std);
        }

        waiting.RemoveAll(one => one.Agent == member && one.Sample.Arrival == step);
        return samples;
    }

    private IEnumerable<double> StdOf(int sensor) =>
        spec.Sensors[sensor].Outputs.Select(output => (double)(float)(2 * output.Std));

    private void SendSamples(SampleList samples, bool damaged)
    {
        var next = 0;
        do
        {
            var packet = samplesPacket.Write(step, samples, ref next, step % 2 == 0 ? 4 : 8).ToArray();
            packet[^1] ^= damaged ? (byte)1 : (byte)0;
            Send(hostBytes, packet);
        }
        while (next < samples.Count);
    }

    private HeldMessage[] DueAt(int member) =>
        [.. inFlight.Where(message => message.Sender != member && message.Step == (uint)(step - spec.DelaySteps))];

    /// <summary>Sends an agent's message of this step. Without a link delay, the device answers even with none.</summary>
    private void Post(int member)
    {
        var packet = steppers[member].Message(repeat: false);
        var body = packet.IsEmpty ? [] : packet[PacketHeader.Length..^PacketHeader.CrcLength];
        if (!body.IsEmpty)
        {
            inFlight.Add(new HeldMessage());
            inFlight[^1].Set(member, (uint)step, body);
        }

        if (member == agent.Agent && (!body.IsEmpty || spec.DelaySteps == 0))
        {
            Send(deviceBytes, Packet(Header(PacketKind.KalmanMessage), body));
        }
    }

    private void Finish(int member)
    {
        var due = DueAt(member);
        steppers[member].Finish(due);
        if (spec.DelaySteps > 0)
        {
            Post(member);
        }

        if (member != agent.Agent)
        {
            return;
        }

        if (Device.Result.HasCommand)
        {
            Send(deviceBytes, CommandPacket.Write(buffer, KalmanCode.ForNode(agent), (uint)step, Device.Result, width));
        }

        byte[] outcomes = [.. due.Select(message => (byte)message.Outcome!.Value)];
        Send(deviceBytes, EstimatePacket.Write(buffer, Header(PacketKind.KalmanEstimate), Device.Result, outcomes));
    }

    private PacketHeader Header(PacketKind kind) => new(kind, agent.Fingerprint, agent.Agent, (uint)step, Width: width);

    private ReadOnlySpan<byte> Packet(PacketHeader header, scoped ReadOnlySpan<byte> body)
    {
        var writer = new PacketWriter(buffer, header);
        writer.Bytes(body);
        return writer.Seal();
    }

    private static void Send(List<byte> line, ReadOnlySpan<byte> packet) =>
        line.AddRange(Frame.Encode(packet, new byte[Frame.MaxLength(packet.Length)]));
}
