namespace EmbeddedObserver.Hil.Signals;

/// <summary>The fate of one agent's messages to one neighbour.</summary>
/// <param name="From">The sender.</param>
/// <param name="To">The receiver.</param>
/// <param name="Sent">The messages that the sender published.</param>
/// <param name="InTime">Those that were there for the step that needed them.</param>
/// <param name="Late">Those that came after it.</param>
internal readonly record struct LinkStatistics(int From, int To, long Sent, long InTime, long Late)
{
    public long Lost => Sent - InTime - Late;
}
