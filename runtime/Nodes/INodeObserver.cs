using System.Buffers;
using EmbeddedObserver.Runtime.Nodes.Clocks;
using EmbeddedObserver.Runtime.Nodes.Recordings;
using EmbeddedObserver.Runtime.Observers;
using EmbeddedObserver.Runtime.Sensors;

namespace EmbeddedObserver.Runtime.Nodes;

/// <summary>
/// The seam between a node and its observer, in this process or on a device: time-stamped samples in, bytes to and from other
/// agents, an estimate out. A step is <see cref="Begin"/>, <see cref="Message"/>, <see cref="IInbox.Take"/> and
/// <see cref="Finish"/>, on the step thread and without allocating.
/// </summary>
internal interface INodeObserver
{
    AgentDefinition Agent { get; }

    /// <summary>Whether it runs in this process, so that a step never waits for it.</summary>
    bool IsLocal { get; }

    /// <summary>
    /// Whether its message follows <see cref="Finish"/>, and so passes on what the step has heard. Such an observer can
    /// use a late
    /// message in the next step, so it waits for none but in lockstep.
    /// </summary>
    bool SendsLast { get; }

    /// <summary>The buffer that the clock fills for each step.</summary>
    TimedSample Sample { get; }

    IInbox Inbox { get; }

    /// <summary>Filled by <see cref="Finish"/>.</summary>
    StepResult Result { get; }

    IObserverHealth Health { get; }

    /// <exception cref="NodeSetupException">The source's options do not fit the design.</exception>
    ISampleLayout LayoutFor(SensorOptions source);

    /// <param name="window">For how many coming steps samples are held.</param>
    /// <param name="sources">The node's sources, in the order of their numbers.</param>
    ISampleStore CreateStore(int window, IReadOnlyList<SensorSource> sources);

    /// <summary>Takes in the step's samples. It starts afresh when the tick is a restart.</summary>
    void Begin(in Tick tick);

    /// <summary>This step's packet for the other agents, or as a repeat the latest; empty when there is none.</summary>
    ReadOnlySpan<byte> Message(bool repeat = false);

    void Finish();

    /// <summary>Writes what the finished step took in and gave, as its <see cref="IPlayback"/> reads it.</summary>
    void Record(IBufferWriter<byte> record);
}
