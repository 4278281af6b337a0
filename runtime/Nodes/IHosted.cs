namespace EmbeddedObserver.Runtime.Nodes;

/// <summary>What a process runs until it is told to end: a node, or a bridge to a free-running device.</summary>
internal interface IHosted : IDisposable
{
    void Start();

    /// <summary>Begins to end without waiting, so that many can end side by side.</summary>
    void Stop();
}
