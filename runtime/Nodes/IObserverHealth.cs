using EmbeddedObserver.Runtime.Nodes.Status;
using EmbeddedObserver.Runtime.Observers;

namespace EmbeddedObserver.Runtime.Nodes;

/// <summary>The observer's share of a node's status. It is read on any thread but the step thread.</summary>
internal interface IObserverHealth
{
    /// <summary>Why steps give no result, if they do not.</summary>
    string? DeviceProblem { get; }

    /// <summary>What is wrong now with the samples or the estimate. A text is null where nothing is.</summary>
    IEnumerable<(string Key, string? Text)> Problems();

    /// <param name="status">What the node knows of a source.</param>
    /// <param name="channels">The <see cref="TimedSample.Channels"/> that the source has given.</param>
    SourceStatus OfSensor(SourceStatus status, uint channels);

    SourceStatus OfNeighbour(SourceStatus status, int slot);
}
