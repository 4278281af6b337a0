using EmbeddedObserver.Runtime.Network.Packets;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.FixedGain;

/// <summary>
/// Takes a generated observer through a step: <see cref="Begin"/>, the exchange of messages, <c>Finish</c>. Node, rig and
/// replay all step through this class, which is why they agree. No I/O, clock or allocation.
/// </summary>
internal sealed class AgentStepper : IAgentStepper
{
    private readonly IObserver observer;
    private readonly IRegulator? regulator;
    private readonly IEstimateMonitor? monitor;
    private readonly int[] neighbours;
    private readonly double[] prediction;
    private readonly double[] error;
    private readonly long[] ages;
    private readonly Sample sample;
    private bool hadEstimate;

    public AgentStepper(IObserver observer, AgentDefinition agent)
    {
        (this.observer, regulator, Agent, Shape, neighbours) =
            (observer, observer as IRegulator, agent, observer.Shape, [.. agent.Neighbours]);
        (prediction, error, ages) = (new double[Shape.States], new double[Shape.Outputs], new long[Shape.Neighbours]);
        monitor = observer as IEstimateMonitor;
        sample = new Sample(Shape);
        Result = new StepResult(Shape) { HasCommand = regulator is not null };
    }

    public AgentDefinition Agent { get; }

    public ObserverShape Shape { get; }

    /// <summary>The step that was begun last.</summary>
    public uint Step { get; private set; }

    /// <summary>The steps since the estimate was started or restarted.</summary>
    public uint Age { get; private set; }

    /// <summary>Filled by <see cref="Finish(NeighbourInbox)"/>.</summary>
    public StepResult Result { get; }

    public string? Problem => null;

    /// <summary>Whether a sample has set part of the state in this step.</summary>
    public bool HasRestarted => observer.RestartedOutputs != 0;

    public void Reset()
    {
        observer.Reset();
        hadEstimate = false;
    }

    /// <summary>Takes in the sample, which is copied, and forms this agent's message.</summary>
    public void Begin(uint step, Sample measured)
    {
        measured.Values.CopyTo(sample.Values);
        observer.Measure(sample.Y, sample.Z, prediction, error);
        Step = step;
        Age = !hadEstimate || observer.RestartedOutputs != 0 ? 0 : Math.Min(Age, uint.MaxValue - 1) + 1;
        hadEstimate = observer.HasEstimate;
    }

    /// <summary>This step's message as one neighbour sees it, valid until the next <see cref="Begin"/>.</summary>
    public NeighbourMessage MessageTo(int neighbour) => new()
    {
        Sender = Agent.Agent,
        Step = Step,
        Age = Age,
        Prediction = prediction,
        Error = error,
        Relative = sample.ZOf(neighbours.AsSpan().BinarySearch(neighbour)),
    };

    /// <summary>This step's message as a packet for every neighbour.</summary>
    public ReadOnlySpan<byte> WriteMessage(PacketCodec codec, bool repeat = false) =>
        codec.WriteMessage(Step, Age, prediction, error, sample.Z, repeat);

    /// <summary>Ends the step with what the inbox holds for it, and counts there what the gate rejected.</summary>
    public void Finish(NeighbourInbox inbox)
    {
        Finish(inbox.Take(Age, ages), ages);
        for (var slot = 0; slot < neighbours.Length; slot++)
        {
            if (IsGated(slot))
            {
                inbox.Counters[slot].Count(Outcome.Gated);
            }
        }
    }

    /// <summary>Corrects, commands and predicts with what <see cref="NeighbourInbox.Take"/> gave.</summary>
    public void Finish(ReadOnlySpan<double> slots, ReadOnlySpan<long> senderAges)
    {
        observer.Correct(slots, Result.State);
        (Result.HasEstimate, Result.GatedOutputs) = (observer.HasEstimate, observer.GatedOutputs);
        if (monitor is not null)
        {
            Result.Status = monitor.Status;
            Result.StatusOutputs = monitor.StatusOutputs;
        }

        Result.NeighboursUsed = senderAges.Length - senderAges.Count(-1L);
        for (var output = 0; output < Shape.Outputs; output++)
        {
            Result.Innovation[output] = observer.Innovation(output);
        }

        // The applied input is the measured one where there is one, or else the command.
        var applied = sample.U;
        if (regulator is not null)
        {
            Result.CommandIsValid = regulator.Command(sample.Reference, slots, Result.Command);
            for (var input = 0; input < applied.Length; input++)
            {
                applied[input] = double.IsFinite(applied[input]) ? applied[input] : Result.Command[input];
            }
        }

        observer.Predict(applied);
    }

    /// <summary>Whether the gate rejected a term from this slot in the step that was finished last.</summary>
    public bool IsGated(int slot) => observer.GatedNeighbourOutputs(slot) != 0;
}
